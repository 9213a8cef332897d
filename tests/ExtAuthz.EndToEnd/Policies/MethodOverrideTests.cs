namespace ExtAuthz.EndToEnd.Policies;

public sealed class MethodOverrideFixture : ServiceFixture
{
    internal override string Config => """
        api:
          resourcePolicy:
            Statement:
              - Effect: Allow
                Principal: "*"
                Action: "*"
                Resource: ["execute-api:/*/POST/*", "execute-api:/*/PATCH/*", "execute-api:/*/wide"]
              - {Effect: Deny, Principal: "*", Action: "*", Resource: "execute-api:/*/DELETE/*"}
        routes:
          ANY /{proxy+}: {authorizer: none}
        """;
}

/// <summary>One route takes every method here, so only the policy tells them apart.</summary>
public sealed class MethodOverrideTests(MethodOverrideFixture fixture) : IClassFixture<MethodOverrideFixture>
{
    [Theory]
    [InlineData("POST /a", "x-http-method-override", "PATCH", "allowed")]
    [InlineData("POST /a", "x-http-method-override", "PUT", "policy_denied")]
    [InlineData("PUT /a", "x-http-method-override", "POST", "policy_denied")]
    [InlineData("POST /wide", "x-http-method-override", "PUT", "allowed")]
    [InlineData("POST /wide", "x-http-method", "delete", "policy_denied")]
    [InlineData("POST /wide", "x_method_override", "DELETE, PUT", "policy_denied")]
    [InlineData("DELETE /wide", "x-method-override", "POST", "policy_denied")]
    [InlineData("POST /wide", "x-method-override", "A,B,C,D", "policy_denied")]
    public async Task Check_MethodOverride_NeedsThePolicyToAllowBothMethods(string line, string header, string method, string reason) =>
        Assert.Equal(reason, (await fixture.Service.Check(Request.Parse(line).Header(header, method))).Reason);
}

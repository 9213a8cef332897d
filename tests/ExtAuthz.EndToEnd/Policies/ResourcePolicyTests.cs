using ExtAuthz.EndToEnd.Iam;

namespace ExtAuthz.EndToEnd.Policies;

/// <summary>A path is <c>/AUTHORIZER/WHAT THE CALLER'S POLICY SAYS/WHAT THE RESOURCE POLICY SAYS</c>.</summary>
public sealed class ResourcePolicyFixture : ServiceFixture
{
    internal const string CallersPolicy = """
        {"Version": "2012-10-17", "Statement": [
          {"Effect": "Allow", "Action": "execute-api:Invoke", "Resource": "arn:aws:execute-api:*:*:api1/prod/GET/*/allow/*"},
          {"Effect": "Deny", "Action": "execute-api:Invoke", "Resource": "arn:aws:execute-api:*:*:api1/prod/GET/*/deny/*"}]}
        """;

    internal override string Config => $$$"""
        x-policy: &policy {{{CallersPolicy}}}
        api:
          type: rest
          id: api1
          accountId: "123456789012"
          resourcePolicy:
            Version: 2012-10-17
            Statement:
              - {Effect: Allow, Principal: "*", Action: "execute-api:Invoke", Resource: "execute-api:/prod/GET/*/allow"}
              - {Effect: Deny, Principal: "*", Action: "execute-api:Invoke", Resource: "execute-api:/prod/GET/*/deny"}
              - Effect: Allow
                Principal: {AWS: "999999999999"}
                Action: execute-api:Invoke
                Resource: execute-api:/prod/GET/*/partner
              - Effect: Allow
                Principal: {AWS: "arn:aws:iam::123456789012:root"}
                Action: execute-api:Invoke
                Resource: execute-api:/prod/GET/*/own-account
              - Effect: Deny
                Principal: "*"
                Action: execute-api:Invoke
                Resource: execute-api:/prod/GET/*/same-only
                Condition: {StringNotEquals: {"aws:PrincipalAccount": "123456789012"}}
        stages: {prod: {}}
        authorizers:
          pool: {type: cognito, userPoolId: us-east-1_Example, clientIds: api, issuer: "{{{Issuer.Url}}}", jwksUri: "{{{Issuer.JwksUri}}}"}
          custom: {type: lambda, url: "{{{Stub.Url}}}", eventType: token}
          aws:
            type: iam
            principals:
              - {arn: "arn:aws:iam::123456789012:user/a", accessKeyId: AKIDSAME, secretAccessKey: "{{{Signers.Secret}}}", policy: *policy}
              - {arn: "arn:aws:iam::999999999999:user/b", accessKeyId: AKIDOTHER, secretAccessKey: "{{{Signers.Secret}}}", policy: *policy}
        routes:
          GET /none/{proxy+}: {authorizer: none}
          GET /cognito/{proxy+}: {authorizer: pool}
          GET /lambda/{proxy+}: {authorizer: custom}
          GET /iam/{proxy+}: {authorizer: aws}
        """;

    public override async ValueTask InitializeAsync()
    {
        await base.InitializeAsync();
        Stub.Reply($$"""{"principalId": "alice", "policyDocument": {{CallersPolicy}} }""");
    }
}

public sealed class ResourcePolicyTests(ResourcePolicyFixture fixture) : IClassFixture<ResourcePolicyFixture>
{
    private static readonly string[] Verdicts = ["allow", "silent", "deny"];
    private static readonly string[] Pairs = [.. Verdicts.SelectMany(_ => Verdicts, (own, resource) => $"{own}/{resource}")];
    private static readonly string[] EitherAllows = ["allow/allow", "allow/silent", "silent/allow"];

    private Service Service => fixture.Service;

    [Fact]
    public async Task Check_OpenRoute_NeedsTheResourcePolicysAllow() => Assert.Equal(
        ["allow"], await Admitted([.. Verdicts, "partner", "same-only"], end => Request.Get($"/prod/none/{end}")));

    [Fact]
    public async Task Check_Cognito_NeedsAValidTokenAndTheResourcePolicysAllow()
    {
        var token = fixture.Issuer.Mint(new { token_use = "id" });

        Assert.Equal(["allow"], await Admitted(Verdicts, end => Request.Get($"/prod/cognito/{end}").Bearer(token)));
        Assert.Equal((401, "missing_identity"), (await Service.Check("GET /prod/cognito/allow")).Outcome);
    }

    [Fact]
    public async Task Check_Function_NeedsEitherAllowAndNoDeny()
    {
        Assert.Equal(EitherAllows, await Admitted(Pairs, pair => Request.Get($"/prod/lambda/{pair}").Bearer("ticket")));
        Assert.Equal((401, "missing_identity"), (await Service.Check("GET /prod/lambda/allow/allow")).Outcome);
    }

    [Fact]
    public async Task Check_ResourcePolicyDenies_DoesNotCallTheFunction()
    {
        fixture.Stub.Forget();

        Assert.Equal((403, "policy_denied"), (await Service.Check("GET /prod/lambda/allow/deny", "unseen")).Outcome);
        Assert.Empty(fixture.Stub.Requests);
    }

    [Fact]
    public async Task Check_SignedInTheSameAccount_NeedsEitherAllowAndNoDeny()
    {
        Assert.Equal(EitherAllows, await AdmittedSigned("AKIDSAME", Pairs));
        Assert.Equal(["allow/same-only"], await AdmittedSigned("AKIDSAME", ["allow/same-only", "silent/partner"]));
        Assert.Equal((403, "missing_identity"), (await Service.Check("GET /prod/iam/allow/allow")).Outcome);
    }

    [Fact]
    public async Task Check_ResourcePolicyNamesTheOwnAccount_StillNeedsTheCallersAllow() =>
        Assert.Equal(["allow/own-account"], await AdmittedSigned("AKIDSAME", ["allow/own-account", "silent/own-account"]));

    [Fact]
    public async Task Check_OtherSpellingOfWhatAPrincipalsPolicyDenies_IsANearMiss()
    {
        var signed = await Signers.Botocore(new Unsigned("GET", "/prod/iam/DENY/allow") { KeyId = "AKIDSAME" });

        Assert.Equal((404, "near_miss"), (await Service.Check(signed[0])).Outcome);
    }

    [Fact]
    public async Task Check_SignedInAnotherAccount_NeedsBothAllows() => Assert.Equal(
        ["allow/allow", "allow/partner"],
        await AdmittedSigned("AKIDOTHER", [.. Pairs, "allow/partner", "silent/partner", "allow/same-only"]));

    [Theory]
    [InlineData("deny", "with an explicit deny")]
    [InlineData("silent", "because no resource-based policy allows the execute-api:Invoke action")]
    public async Task Check_Refused_HasApiGatewaysBody(string verdict, string ending)
    {
        var answer = await Service.Check($"GET /prod/none/{verdict}");

        Assert.Equal("AccessDeniedException", answer.Headers["x-amzn-errortype"]);
        Assert.Equal(
            """{"Message":"User: anonymous is not authorized to perform: execute-api:Invoke on resource: """
            + $$"""arn:aws:execute-api:us-east-1:********9012:api1/prod/GET/none/{{verdict}} {{ending}}"}""",
            answer.Body);
    }

    [Fact]
    [Slow]
    public async Task ResourcePolicyExample_InternalPathInAnySpelling_TakesOneNetworkOnly()
    {
        await using var service = await Service.Start(ExampleConfig.Read("resource-policy.yaml"));

        Assert.Equal((200, "allowed"), (await service.Check("GET /prod/books")).Outcome);
        Assert.Equal((200, "allowed"), (await service.Check(Request.Get("/prod/internal/a").From("192.0.2.1"))).Outcome);
        Assert.Equal((403, "policy_denied"), (await service.Check("GET /prod/internal/a")).Outcome);
        foreach (var path in new[] { "/prod/%69nternal/a", "/prod//internal/a", "//prod/internal/a", "/prod/internal/a/" })
        {
            Assert.False((await service.Check(Request.Get(path).Header("x-forwarded-for", "192.0.2.1"))).Allowed, path);
        }
    }

    [Theory]
    [InlineData("/prod/lambda/allow/%64eny")]
    [InlineData("/prod/lambda/allow/deny/")]
    [InlineData("/prod/lambda/allow/deny?a=/allow")]
    public async Task Check_DeniedPathSpelledOtherwise_IsStillDeniedBesideAWiderAllow(string target)
    {
        // The function's policy allows all below /lambda/allow, so only the Deny stands in the way.
        var answer = await Service.Check($"GET {target}", "ticket");

        Assert.Equal((403, "policy_denied"), answer.Outcome);
    }

    private async Task<string[]> AdmittedSigned(string keyId, string[] pairs)
    {
        var signed = await Signers.Botocore([.. pairs.Select(pair => new Unsigned("GET", $"/prod/iam/{pair}") { KeyId = keyId })]);
        return await Admitted(pairs, pair => signed[Array.IndexOf(pairs, pair)]);
    }

    private async Task<string[]> Admitted(string[] cases, Func<string, Request> requestFor)
    {
        var answers = await Task.WhenAll(cases.Select(each => Service.Check(requestFor(each))));
        Assert.All(answers.Where(answer => !answer.Allowed), answer => Assert.Equal((403, "policy_denied"), answer.Outcome));
        return [.. cases.Where((_, index) => answers[index].Allowed)];
    }
}

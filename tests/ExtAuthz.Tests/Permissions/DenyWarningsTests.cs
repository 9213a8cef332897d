namespace ExtAuthz.Tests.Permissions;

public sealed class DenyWarningsTests
{
    private const string Api = "arn:aws:execute-api:us-east-1:123456789012:";
    private const string Alice = "arn:aws:iam::123456789012:user/alice";

    [Theory]
    [InlineData(Api + "other/prod/GET/admin", "API id `other`")]
    [InlineData("arn:aws:execute-api:*:*:other*", "API id `other*`")]
    [InlineData("arn:aws:execute-api:eu-*", "region `eu-*`")]
    [InlineData("arn:aws:execute-api:*:999999999999:api/*", "account `999999999999`")]
    [InlineData("arn:aws-cn:execute-api:*:*:*", "partition `aws-cn`")]
    [InlineData("arn:aws:apigateway:us-east-1::/restapis/api", "service `apigateway`")]
    [InlineData("execute-api:/Prod/GET/admin", "unknown stage `Prod`")]
    [InlineData("execute-api:/GET/admin", "unknown stage `GET`")]
    [InlineData("arn:aws:execute-api:*:*:*/dev/*/admin", "unknown stage `dev`")]
    [InlineData("execute-api:/*/ANY/admin", "method `ANY`")]
    [InlineData("execute-api:/*/get/admin", "method `get`")]
    [InlineData("execute-api:/prod/admin/*", "method `admin`")]
    [InlineData("execute-api:/prod", "ends before the path")]
    [InlineData("execute-api:/*/DELETE", "ends before the path")]
    [InlineData("execute-api:/*/GET/admin/{id}", "`{id}`")]
    [InlineData("execute-api:/*/GET/admin/a%20b", "percent-encoded")]
    [InlineData("execute-api:/*/GET//admin", "doubled slash")]
    [InlineData("execute-api:/*/GET/admin/", "trailing slash")]
    [InlineData("execute-api:/*/GET/admin?all=true", "query")]
    [InlineData("execute-api:/prod/GET/admn/*", "`/admn`, where there is no route")]
    public void Resource_ThatMatchesNoRequest_NamesTheCause(string resource, string cause)
    {
        Assert.Contains(cause, Assert.Single(OfResourcePolicy($"Effect: Deny, Principal: '*', Action: '*', Resource: '{resource}'")));
        Assert.Contains(cause, Assert.Single(OfResourcePolicy($"Effect: Allow, Principal: '*', Action: '*', NotResource: '{resource}'")));
    }

    [Theory]
    [InlineData("*")]
    [InlineData("arn:aws:execute-api:*")]
    [InlineData("arn:aws:execute-api:*:api/prod/GET/admin")]
    [InlineData("arn:aws:execute-api:*:*:*/admin")]
    [InlineData("arn:aws:execute-api:*:*:*/GET/admin/*")]
    [InlineData("arn:aws:execute-api:us-*:*:a?i/p*/*/admin")]
    [InlineData("execute-api:/*")]
    [InlineData("execute-api:/*/admin/*")]
    [InlineData("execute-api:/prod/GET/")]
    [InlineData("execute-api:/prod/$connect")]
    [InlineData("execute-api:/prod/DELETE/admin/*")]
    public void Resource_ThatCanMatch_HasNoWarning(string resource) =>
        Assert.Empty(OfResourcePolicy($"Effect: Deny, Principal: '*', Action: '*', Resource: '{resource}'"));

    [Theory]
    [InlineData("Principal: '*', Action: 'execute-api:Invok'", "action `execute-api:Invok`")]
    [InlineData("Principal: '*', Action: 'apigateway:*'", "action `apigateway:*`")]
    [InlineData("Principal: '*', Action: 'execute-api:ManageConnections'", null)]
    [InlineData("Principal: {AWS: '" + Alice + "e'}, Action: '*'", "principals that no iam authorizer lists")]
    [InlineData("Principal: {AWS: '" + Alice + "'}, Action: '*'", null)]
    [InlineData("Principal: {AWS: '123456789012'}, Action: '*'", null)]
    public void ActionsAndPrincipals_AreCheckedToo(string elements, string? cause) =>
        AssertWarning(cause, OfResourcePolicy($"Effect: Deny, Resource: '*', {elements}"));

    [Theory]
    [InlineData("Action: 'execute-api:Invok', Resource: '*'", "action `execute-api:Invok`")]
    [InlineData("Action: 'execute-api:*', Resource: '" + Api + "other/*'", "API id `other`")]
    [InlineData("Action: 'execute-api:*', Resource: ['" + Api + "other/*', '" + Api + "api/*']", null)]
    [InlineData("Action: 's3:*', Resource: '*'", null)]
    [InlineData("Action: '*', Resource: 'arn:aws:s3:::bucket'", null)]
    public void PrincipalsPolicy_MayAlsoBeAboutOtherServices(string elements, string? cause) =>
        AssertWarning(cause, Warnings("", $", policy: {{Statement: {{Effect: Deny, {elements}}}}}"));

    private static void AssertWarning(string? cause, string[] warnings)
    {
        Assert.Equal(cause is null ? 0 : 1, warnings.Length);
        Assert.All(warnings, warning => Assert.Contains(cause!, warning));
    }

    private static string[] OfResourcePolicy(string statement) => Warnings($", resourcePolicy: {{Statement: {{{statement}}}}}", "");

    private static string[] Warnings(string resourcePolicy, string principalsPolicy)
    {
        var loaded = Configs.Load($$"""
            api: {type: rest, id: api, accountId: "123456789012"{{resourcePolicy}} }
            stages: {prod: {} }
            authorizers:
              aws: {type: iam, principals: {arn: "{{Alice}}", accessKeyId: AKID, secretAccessKey: "${env:SECRET}"{{principalsPolicy}} } }
            routes:
              GET /: {authorizer: aws}
              ANY /admin/{proxy+}: {authorizer: aws}
            """);

        Assert.Empty(loaded.Faults);
        return [.. loaded.Warnings.Select(warning => warning.What)];
    }
}

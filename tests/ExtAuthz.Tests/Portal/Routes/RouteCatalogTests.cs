using System.Text.Json;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;
using ExtAuthz.Portal.Problems;
using ExtAuthz.Portal.Routes;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Tests.Portal.Routes;

public sealed class RouteCatalogTests
{
    private const string Issuer = "https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_Test";
    private const string Pool = "type: cognito, userPoolId: eu-west-1_Test";
    private const string Scoped = "scopes: a/read";

    [Theory]
    [InlineData("", Pool, Scoped, null)]
    [InlineData("", Pool, "", null)]
    [InlineData("", "type: cognito, userPoolId: [us-east-1_Other, eu-west-1_Test]", Scoped, null)]
    [InlineData("", Pool + ", clientIds: [other, ours]", Scoped, null)]
    [InlineData("", Pool + ", clientIds: other", Scoped, "added to `clientIds`")]
    [InlineData("", $"type: jwt, issuer: '{Issuer}', audience: ours", Scoped, null)]
    [InlineData("", $"type: jwt, issuer: '{Issuer}', audience: api", Scoped, "added to `audience`")]
    [InlineData("", "type: cognito, userPoolId: eu-west-1_Test2", Scoped, "not for the tokens of this pool")]
    [InlineData("", "type: jwt, issuer: 'https://login.example', audience: ours", Scoped, "not for the tokens of this pool")]
    [InlineData("", "type: lambda, url: 'http://127.0.0.1:1', identitySource: $request.header.a", "", "of type `lambda`")]
    [InlineData("", Pool + ", tokenUse: id", "", "only ID tokens")]
    [InlineData("type: rest", Pool, Scoped, null)]
    [InlineData("type: rest", Pool, "", "REST route without scopes")]
    [InlineData("type: rest", $"type: jwt, issuer: '{Issuer}', audience: ours", "", "REST route without scopes")]
    [InlineData("type: rest", Pool + ", tokenUse: access", "", null)]
    [InlineData("", Pool, "apiKeyRequired: true", "API key")]
    [InlineData("", Pool, "throttle: {rate: 0, burst: 0}", "throttle")]
    [InlineData("", Pool, "require: [{claim: 'cognito:groups', anyOf: [hidden-value]}]", "rules on `cognito:groups` hold")]
    [InlineData("", Pool + ", require: [{claim: email, equals: hidden-value}]", "", "rules on `email` hold")]
    [InlineData("require: [{value: $request.header.a, equals: hidden-value}]", Pool, "", "rules on `$request.header.a` hold")]
    [InlineData("", Pool + ", userInfoUrl: 'https://auth.example/u'", "headers: {x-a: $context.authorizer.userInfo.email}", "userInfo")]
    [InlineData("resourcePolicy: {Statement: {Effect: Deny, Principal: '*', Action: '*', Resource: '*'}}", Pool, "", "resource policy")]
    public async Task Route_HasAWarning_ExactlyWhenTheGatewayDeniesAMachineClient(string api, string authorizer, string route, string? why)
    {
        var config = $"api: {{{api}}}\nauthorizers:\n  a: {{{authorizer}}}\ndefaults: {{authorizer: a}}\nroutes:\n  GET /a: {{{route}}}";

        var described = Assert.Single((await PortalFiles.Catalog(config)).Routes);

        var warning = described.Obstacle ?? described.ConditionsFor("ours").SingleOrDefault();
        Assert.Equal(why is null, await AllowsMachineClient(config));
        Assert.Equal(why is null, warning is null);
        Assert.Contains(why ?? "", warning ?? "");
        Assert.DoesNotContain("hidden-value", warning ?? "");
    }

    [Theory]
    [InlineData("ANY /a:", "POST https://api.example/a")]
    [InlineData("GET /1:\n  GET /{id}:", "GET https://api.example/example")]
    [InlineData("ANY /{id}:\n  ANY /{proxy+}:", "GET https://api.example/1/1")]
    [InlineData("$connect:", "GET https://api.example/")]
    public async Task Example_ReachesItsOwnRoute(string routes, string expected)
    {
        var example = (await PortalFiles.Catalog($"{PortalFiles.Api}\n  {routes}")).Routes[^1].Example!;

        Assert.Equal(expected, $"{example.Method} {example.Url}");
    }

    [Fact]
    public async Task RouteThatNoRequestReaches_GetsNoCommand()
    {
        var hidden = (await PortalFiles.Catalog($"{PortalFiles.Api}\n  ANY /{{proxy+}}:\n  $default:")).Routes[^1];

        Assert.Null(CurlLines.ForRoute(hidden));
        Assert.Contains("No request was found", Assert.Single(hidden.Conditions));
    }

    [Theory]
    [InlineData("stages: {prod: {}}", "https://api.example")]
    [InlineData("stages: {prod: {}}", "https://api.example/beta")]
    [InlineData("domains: {api.example: {/v1: $default}}", "https://api.example")]
    [InlineData("  $default:", "https://api.example/prod")]
    public async Task ApiUrl_WithTheWrongStageOrBasePath_IsAnError(string more, string apiUrl)
    {
        var error = await Assert.ThrowsAsync<DocumentException>(() => PortalFiles.Catalog($"{PortalFiles.Api}\n{more}", apiUrl));

        Assert.Contains("portal.yaml:3:9: no route is served at `apiUrl`", error.Message);
    }

    [Fact]
    public async Task Config_WithoutItsSecrets_StillGivesItsRoutes()
    {
        var catalog = await PortalFiles.Catalog("""
            api:
              identityToken: {keyFile: absent.pem, issuer: "https://gateway.example"}
            integrations:
              function: {type: lambda, url: "${env:UNSET}"}
              backend: {url: "${env:UNSET}"}
            authorizers:
              pool: {type: cognito, userPoolId: eu-west-1_Test, jwksFile: absent.json}
              other: {type: cognito, userPoolId: eu-west-1_Other}
              aws:
                type: iam
                principals: [{arn: "arn:aws:iam::123456789012:user/a", accessKeyId: AKID, secretAccessKey: "${file:absent}"}]
            usagePlans: {basic: {}}
            apiKeys: {partner: {value: "${env:UNSET}", usagePlan: basic}}
            defaults: {integration: backend}
            routes:
              GET /a: {authorizer: pool, scopes: a/read}
              GET /b: {authorizer: other, integration: function}
              GET /c: {authorizer: aws}
            """);

        Assert.Equal([true, false, false], catalog.Routes.Select(route => route.IsOpenedBy(["a/read"])));
    }

    [Fact]
    public async Task RouteWithoutScopes_GetsTheScopeThatOpensLeast_AndIsListedAsOpenedByAny()
    {
        var catalog = await PortalFiles.Catalog($"{PortalFiles.Api}\n  GET /b:\n  GET /c: {{scopes: z/read}}\n  GET /d: {{scopes: []}}");
        string[] scopes = ["a/read", "z/read"];
        var routes = new TeamRoutes(catalog, new Team("t", "t", scopes.ToHashSet(), 1), scopes);

        Assert.Equal(["z/read"], routes.Plan(["GET /d"]).Cover.Scopes);
        Assert.Equal(["a/read"], routes.Plan(["GET /d", "GET /a"]).Cover.Scopes);
        Assert.Equal(["GET /b", "GET /d"], routes.Plan(["GET /a"]).AlsoOpened.Select(route => route.Key));
        Assert.NotNull(new TeamRoutes(catalog, new Team("t", "t", new HashSet<string>(), 1), scopes).WhyUnavailable(catalog.Routes[^1]));
    }

    [Fact]
    public async Task RoutesThatNeedMoreScopesThanCognitoAllows_AreRefused()
    {
        var scopes = Enumerable.Range(0, 51).Select(number => $"a/{number}").ToList();
        var lines = scopes.Select(scope => $"\n  GET /{scope}: {{scopes: {scope}}}");
        var catalog = await PortalFiles.Catalog(PortalFiles.Api + string.Concat(lines));
        var routes = new TeamRoutes(catalog, new Team("t", "t", scopes.ToHashSet(), 1), scopes);
        var keys = scopes.ConvertAll(scope => $"GET /{scope}");

        Assert.Equal(50, routes.Plan(keys[1..]).Cover.Scopes.Count);
        Assert.Contains("need 51 scopes", Assert.Throws<ProblemException>(() => routes.Plan(keys)).Message);
    }

    private static async Task<bool> AllowsMachineClient(string config)
    {
        var claims = JsonSerializer.SerializeToElement(
            new { iss = Issuer, sub = "ours", client_id = "ours", token_use = "access", scope = "a/read" });
        var credentials = new CaseCredentials(claims, null, null, null);
        var call = new TestCase("", default, Request.Describe("GET", "/a", []), credentials, Expected: null!);
        var gateway = new CaseRunner(PortalFiles.LoadValid(api: config).Config, TimeProvider.System);
        return (await gateway.RunAsync(call)).Reason == Reason.Allowed;
    }
}

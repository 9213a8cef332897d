using ExtAuthz.Portal.Routes;

namespace ExtAuthz.Tests.Portal.Settings;

public sealed class MissingValuesTests
{
    private const string Unset = "${env:UNSET}";

    // Each <value> can be left unset. Those with a question mark are optional.
    private const string Api = """
        x-shared: [&scope "<a/shared>", &host "<?backend.example>"]
        api:
          id: "<abc123>"
          accountId: "<?123456789012>"
          trustedProxies: "<?10.0.0.0/8>"
          cors: {allowOrigins: "<?https://app.example>"}
          require: [{value: $context.identity.sourceIp, inCidr: "<?10.0.0.0/8>"}]
          resourcePolicy: {Statement: {Effect: "<Allow>", Principal: '*', Action: '*', Resource: '*'}}
        stages:
          $default: {variables: {key: "<?value>"}}
          "<beta>": {}
        integrations:
          backend: {url: "<?https://backend.example>"}
        authorizers:
          pool:
            type: cognito
            userPoolId: eu-west-1_Test
            jwksUri: "<?https://keys.example/jwks.json>"
            tokenUse: "<access>"
            identitySource: "$request.header.<x-token>"
          second: {type: cognito, userPoolId: ["<eu-west-1_Test>"], clientIds: "<partner>"}
          generic:
            type: jwt
            issuer: "https://cognito-idp.eu-west-1.amazonaws.com/<eu-west-1_Test>"
            audience: "<partner>"
            require: [{any: [{claim: tenant, anyOf: ["<?acme>"]}, {claim: sub, like: "<?a*>"}]}]
          function:
            type: lambda
            url: "<?https://function.example>"
            identitySource: $request.header.a
            headers: {x-key: "<?secret>"}
          opaque:
            type: introspection
            url: "<?https://login.example/i>"
            clientId: "<?id>"
            clientSecret: "<?secret>"
            audience: api
        usagePlans: {basic: {quota: {limit: "<?10>", period: day}}}
        apiKeys: {partner: {value: "<?0123456789abcdefghij0123>", usagePlan: basic}}
        defaults: {authorizer: pool, scopes: "<a>/read", integration: backend, headers: {x-host: *host}}
        routes:
          GET /default:
          GET /export: {scopes: "<a>/read", apiKeyRequired: "<true>", throttle: {rate: "<0>", burst: 0}}
          GET /<reports>: {headers: {x-key: "<?secret>", x-scope: *scope}}
          GET /shared: {scopes: *scope}
          GET /second: {authorizer: second, require: [{claim: "<tenant>", equals: "<?secret>"}]}
          GET /generic: {authorizer: generic}
          GET /function: {authorizer: function, scopes: []}
          GET /opaque: {authorizer: opaque}
        """;

    private static readonly string[] Parts = Api.Split('<', '>');

    public static TheoryData<int, string> Needed => Values(optional: false);

    public static TheoryData<int, string> Optional => Values(optional: true);

    [Theory]
    [MemberData(nameof(Needed))]
    public void ValueThatDecidesWhatAClientOpens_IsAnError_ThatSaysHowToGiveIt(int index, string value)
    {
        var loaded = PortalFiles.Load(api: ApiWithout(index));

        Assert.True(loaded.Settings is null, $"The portal started without {value}.");
        var error = Assert.Single(loaded.Diagnostics, diagnostic => diagnostic.What.Contains("`UNSET` is not set"));
        Assert.False(error.IsWarning);
        Assert.Contains("`portal.env`", error.Fix);
    }

    [Theory]
    [MemberData(nameof(Optional))]
    public async Task AnyOtherValue_IsAWarning_AndChangesNothingThatIsShown(int index, string value)
    {
        var loaded = PortalFiles.Load(api: ApiWithout(index));

        Assert.True(loaded.Settings is not null, $"Without {value}: {string.Join('\n', loaded.Diagnostics)}");
        Assert.Contains("`UNSET` is not set", Assert.Single(loaded.Diagnostics).What);
        Assert.Equal(await Show(ApiWithout(index: null)), await Show(ApiWithout(index)));
    }

    [Fact]
    public void MissingFileOfScopes_IsAnError()
    {
        var loaded = PortalFiles.Load(api: PortalFiles.Api + " {scopes: '${file:scopes.txt}'}");

        Assert.Null(loaded.Settings);
        Assert.Matches("extauthz.yaml:5:20: `scopes.txt`.*`portal.secretName`", Assert.Single(loaded.Diagnostics).ToString());
    }

    private static TheoryData<int, string> Values(bool optional) =>
        [.. Parts.Index().Where(part => part.Index % 2 == 1 && part.Item.StartsWith('?') == optional)];

    private static string ApiWithout(int? index) => string.Concat(Parts.Select((part, at) => at == index ? Unset : part.TrimStart('?')));

    private static async Task<List<string>> Show(string api) => [.. (await PortalFiles.Catalog(api)).Routes.Select(Show)];

    private static string Show(ApiRoute route) =>
        string.Join('|', [route.Key, route.Obstacle, CurlLines.ForRoute(route), .. route.Scopes, .. route.ConditionsFor("ours")]);
}

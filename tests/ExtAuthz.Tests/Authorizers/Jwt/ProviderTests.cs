namespace ExtAuthz.Tests.Authorizers.Jwt;

/// <summary>Tokens in the shape that each provider gives them, signed here.</summary>
public sealed class ProviderTests
{
    private const string Tenant = "72f988bf-0000-0000-0000-2d7cd011db47";
    private const string Pool = "https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_AbC";

    private static readonly Dictionary<string, Shape> Shapes = new()
    {
        ["Cognito access"] = new(
            Pool, "client",
            "'aud': null, 'client_id': 'client', 'token_use': 'access', 'scope': 'openid books/read', 'cognito:groups': ['Premium']",
            "scopes: books/read, require: {claim: 'cognito:groups', anyOf: Premium}"),
        ["Cognito ID"] = new(
            Pool, "client", "'aud': 'client', 'token_use': 'id', 'custom:paid': 'true'", "require: {claim: 'custom:paid', equals: true}"),
        ["Auth0"] = new(
            "https://t.auth0.test/",
            "https://books",
            "'aud': ['https://books', 'https://t.auth0.test/userinfo'], 'sub': 'auth0|1', 'scope': 'a read', 'https://a.test/r': ['x']",
            "scopes: read, require: {claim: 'https://a.test/r', anyOf: x}",
            "{'typ': 'at+jwt'}",
            "PS256"),
        ["Entra ID v1"] = new(
            $"https://sts.windows.net/{Tenant}/", "api://books", "'aud': 'api://books', 'scp': 'Books.Read User.Read'",
            "scopes: User.Read"),
        ["Entra ID v2, app only"] = new(
            $"https://login.microsoftonline.com/{Tenant}/v2.0", Tenant, $"'aud': '{Tenant}', 'roles': ['Reader']",
            "require: {claim: roles, anyOf: Reader}", "{'typ': 'JWT', 'x5t': 'abc'}"),
        ["Okta"] = new(
            "https://o.test/oauth2/default", "api://default", "'aud': 'api://default', 'cid': 'c', 'scp': ['a', 'b']", "scopes: b"),
        ["Keycloak"] = new(
            "https://k.test/auth/realms/r", "account", "'aud': 'account', 'azp': 'web', 'resource_access': {'web': {'roles': ['editor']}}",
            "require: {claim: resource_access.web.roles, allOf: editor}"),
        ["Google"] = new(
            "accounts.google.com", "1.apps.test", "'aud': '1.apps.test', 'email_verified': true",
            "require: {claim: email_verified, equals: true}"),
        ["ADFS"] = new(
            "http://fs.test/adfs/services/trust",
            "microsoft:identityserver:1",
            "'aud': 'microsoft:identityserver:1', 'scp': 'openid', 'role': 'one', 'auth_time': '2024-01-02T03:04:05.000Z'",
            "scopes: openid, require: {claim: role, anyOf: one}"),
        ["Zitadel"] = new(
            "https://z.test", "2", "'aud': ['1', '2'], 'urn:zitadel:iam:org:project:roles': {'admin': {'9': 'z.test'}}",
            "require: {claim: 'urn:zitadel:iam:org:project:roles.admin.9', equals: z.test}"),
        ["Kubernetes"] = new(
            "https://kubernetes.default.svc.cluster.local", "books", "'aud': ['books'], 'kubernetes.io': {'namespace': 'shop'}",
            "require: {claim: \"['kubernetes.io'].namespace\", equals: shop}", Algorithm: "ES256"),
        ["GitHub Actions"] = new(
            "https://token.actions.githubusercontent.com", "https://github.com/o",
            "'aud': 'https://github.com/o', 'sub': 'repo:o/r:ref:refs/x'",
            "require: {claim: sub, like: 'repo:o/r:*'}"),
        ["AWS STS"] = new(
            "https://1.tokens.sts.global.api.aws", "books", "'aud': 'books', 'https://sts.amazonaws.com/': {'aws_account': '012345678901'}",
            "require: {claim: \"['https://sts.amazonaws.com/'].aws_account\", equals: 012345678901}", Algorithm: "ES384"),
    };

    public static TheoryData<string> Providers => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(Providers))]
    public void Token_InAProvidersShape_PassesWhatItsClaimsEarn(string provider)
    {
        var shape = Shapes[provider];
        using var api = new TestApi($$$"""
            authorizers:
              users: {type: jwt, issuer: "{{{shape.Issuer}}}", audience: "{{{shape.Audience}}}", jwksFile: "${env:JWKS}"}
            routes:
              GET /: {authorizer: users, {{{shape.Access}}} }
            """);
        var token = Tokens.Bearer($"{{'iss': '{shape.Issuer}', {shape.Claims}}}", TestKey.For(shape.Algorithm), shape.Header);

        Assert.Equal("allowed", api.Decide("GET /", token).Verdict());
        Assert.Equal(403, api.Decide("GET /", Tokens.Bearer($"{{'iss': '{shape.Issuer}', 'aud': '{shape.Audience}'}}")).Status);
    }

    [Theory]
    [InlineData("https://t.auth0.test/", "https://t.auth0.test", "the configured one has a final `/`")]
    [InlineData("https://t.auth0.test", "https://t.auth0.test/", "the token's issuer has a final `/`")]
    [InlineData($"https://login.microsoftonline.com/{Tenant}/v2.0", $"https://sts.windows.net/{Tenant}/", "")]
    [InlineData("https://login.microsoftonline.com/{tenantid}/v2.0", $"https://login.microsoftonline.com/{Tenant}/v2.0", "")]
    [InlineData("https://accounts.google.com", "accounts.google.com", "")]
    [InlineData("https://issuer.test", "https://ISSUER.test", "")]
    public void Issuer_SpeltOtherwise_IsRefusedWithBothValues_UntilBothAreListed(string configured, string issued, string hint)
    {
        using var api = new TestApi(Config($"'{configured}'"));
        var token = Tokens.Bearer($"{{'iss': '{issued}'}}");
        var refused = api.Decide("GET /", token);
        api.Reload(Config($"['{configured}', '{issued}']"));

        Assert.Equal(("401 wrong_issuer", "allowed"), (refused.Verdict(), api.Decide("GET /", token).Verdict()));
        Assert.All([$"`{configured}`", $"`{issued}`", hint], part => Assert.Contains(part, refused.Detail));

        static string Config(string issuer) => Configs.Closed.Replace("'https://issuer.test'", issuer) + Configs.Routes("GET /");
    }

    private sealed record Shape(
        string Issuer, string Audience, string Claims, string Access, string Header = "{}", string Algorithm = "RS256");
}

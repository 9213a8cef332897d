using ExtAuthz.EndToEnd.Lambda;

namespace ExtAuthz.EndToEnd.Tokens;

/// <summary>A user signs in to two app clients of a pool in cognito-local.</summary>
[Slow]
public sealed class CognitoLocalTests(CognitoLocalTests.Pool pool) : IClassFixture<CognitoLocalTests.Pool>
{
    private Provider Cognito
    {
        get
        {
            NodeJs.SkipIfAbsent();
            return pool.Provider!;
        }
    }

    [Fact]
    public async Task HttpApi_ChecksClientTokenUseAndGroups()
    {
        await using var service = await Service.Start($$"""
            authorizers:
              either: {{Authorizer()}}
              access: {{Authorizer(", tokenUse: access")}}
              plain: {type: jwt, issuer: "{{Cognito.Issuer}}", jwksUri: "{{Cognito.Issuer}}/.well-known/jwks.json", audience: {{ClientId}} }
            defaults:
              authorizer: either
              headers: {x-email: $context.authorizer.claims.email}
            routes:
              GET /either:
              GET /access: {authorizer: access, scopes: aws.cognito.signin.user.admin}
              GET /plain: {authorizer: plain}
              GET /premium: {require: [{claim: "cognito:groups", anyOf: Premium}]}
              GET /staff: {require: [{claim: "cognito:groups", anyOf: Staff}]}
            """);

        var headers = (await service.Check("GET /either", Token("web", "id"))).Backend.Headers;
        Assert.Equal(((string?)Cognito.Issued["sub"], "alice@example.com"), (headers["x-auth-principal"], headers["x-email"]));
        await Expect(
            service,
            ("GET /either", "web", "access", "200 allowed"),
            ("GET /either", "other", "access", "401 wrong_audience"),
            ("GET /either", "other", "id", "401 wrong_audience"),
            ("GET /access", "web", "access", "200 allowed"),
            ("GET /access", "web", "id", "401 wrong_token_use"),
            ("GET /plain", "web", "access", "200 allowed"),
            ("GET /plain", "web", "id", "200 allowed"),
            ("GET /plain", "other", "access", "401 wrong_audience"),
            ("GET /premium", "web", "access", "200 allowed"),
            ("GET /staff", "web", "access", "403 rule_failed"));
    }

    [Fact]
    public async Task RestApi_TakesIdTokensWithoutScopes_AndAFunctionMayVerifyWithAwsJwtVerify()
    {
        var environment = new Dictionary<string, string?> { ["ISSUER"] = Cognito.Issuer, ["CLIENT_ID"] = ClientId };
        await using var function = await FunctionHost.Start("tests/node/functions/cognito.mjs", environment);
        await using var service = await Service.Start($$"""
            api: {type: rest}
            stages: {prod: {} }
            authorizers:
              pool: {{Authorizer()}}
              custom: {type: lambda, url: "{{function.Url}}", eventType: token, timeout: 60s}
            routes:
              GET /plain: {authorizer: pool}
              GET /scoped: {authorizer: pool, scopes: aws.cognito.signin.user.admin}
              GET /custom:
                authorizer: custom
                headers: {x-user: $context.authorizer.user}
            """);

        var headers = (await service.Check("GET /prod/custom", Token("web", "access"))).Backend.Headers;
        Assert.Equal(((string?)Cognito.Issued["sub"], "alice"), (headers["x-auth-principal"], headers["x-user"]));
        await Expect(
            service,
            ("GET /prod/custom", "web", "id", "401 authorizer_unauthorized"),
            ("GET /prod/custom", "other", "access", "401 authorizer_unauthorized"),
            ("GET /prod/plain", "web", "id", "200 allowed"),
            ("GET /prod/plain", "web", "access", "401 wrong_token_use"),
            ("GET /prod/scoped", "web", "access", "200 allowed"),
            ("GET /prod/scoped", "web", "id", "401 wrong_token_use"));
    }

    private string ClientId => Token("web", "clientId");

    private string Token(string client, string kind) => (string)Cognito.Issued[client]![kind]!;

    private string Authorizer(string more = "") =>
        $$"""{type: cognito, userPoolId: {{Cognito.Issued["pool"]}}, issuer: "{{Cognito.Issuer}}", clientIds: {{ClientId}}{{more}}}""";

    private async Task Expect(Service service, params (string Line, string Client, string Kind, string Outcome)[] rows)
    {
        foreach (var row in rows)
        {
            Assert.Equal(row, row with { Outcome = $"{await service.Check(row.Line, Token(row.Client, row.Kind))}" });
        }
    }

    public sealed class Pool : IAsyncLifetime
    {
        internal Provider? Provider { get; private set; }

        public async ValueTask InitializeAsync() => Provider = NodeJs.IsInstalled ? await Provider.Start("cognito") : null;

        public ValueTask DisposeAsync() => Provider?.DisposeAsync() ?? ValueTask.CompletedTask;
    }
}

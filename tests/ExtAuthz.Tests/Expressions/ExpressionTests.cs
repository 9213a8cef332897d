namespace ExtAuthz.Tests.Expressions;

// Each expression is read through a header mapping.
public sealed class ExpressionTests
{
    private static readonly string Token = Tokens.Bearer("""
        {'https://app.example/tenant': 't1', 'kubernetes.io': {'namespace': 'ns'}, 'realm_access': {'roles': ['a', 'b']},
         'cognito:groups': ['g'], 'name': '$context.stage ${env:SECRET}'}
        """);

    [Theory]
    [InlineData("$request.header.X-Twice", "1,2")]
    [InlineData("$request.header.Host", "api.example.test")]
    [InlineData("$request.header.absent", null)]
    [InlineData("$request.querystring.q", "a b,c&d")]
    [InlineData("$request.querystring.Q", null)]
    [InlineData("$request.querystring.bare", "")]
    [InlineData("$request.path", "/pets/a b/x/y")]
    [InlineData("$request.path.id", "a b")]
    [InlineData("$request.path.proxy", "x/y")]
    [InlineData("$stageVariables.tier", "gold")]
    [InlineData("$stageVariables.absent", null)]
    [InlineData("$context.path", "/prod/pets/a b/x/y")]
    [InlineData("$context.stage", "prod")]
    [InlineData("$context.routeKey", "GET /pets/{id}/{proxy+}")]
    [InlineData("${context.httpMethod} ${context.protocol}", "GET HTTP/1.1")]
    [InlineData("${context.apiId}:${context.accountId}", "extauthz:000000000000")]
    [InlineData("${context.domainPrefix} of ${context.domainName}", "api of api.example.test")]
    [InlineData("$context.requestTime", "02/Jan/2024:03:04:05 +0000")]
    [InlineData("$context.requestTimeEpoch", "1704164645000")]
    [InlineData("$context.identity.sourceIp", "127.0.0.1")]
    [InlineData("$context.identity.userArn", null)]
    [InlineData("$context.authorizer.principalId", "ann")]
    [InlineData("$context.authorizer.claims.sub", "ann")]
    [InlineData("$context.authorizer.jwt.claims.sub", "ann")]
    [InlineData("$context.authorizer.sub", null)]
    [InlineData("$context.authorizer.claims.cognito:groups", """["g"]""")]
    [InlineData("$context.authorizer.claims.realm_access.roles", """["a","b"]""")]
    [InlineData("$context.authorizer.claims['https://app.example/tenant']", "t1")]
    [InlineData("$context.authorizer.claims.https://app.example/tenant", "t1")]
    [InlineData("$context.authorizer.claims['kubernetes.io'].namespace", "ns")]
    [InlineData("in ${context.authorizer.claims['kubernetes.io']['namespace']}", "in ns")]
    [InlineData("$context.authorizer.claims.sub.deeper", null)]
    [InlineData("user-${context.authorizer.claims.absent}", null)]
    [InlineData("${context.authorizer.claims.name}!", "$context.stage ${env:SECRET}!")]
    [InlineData("$$context.stage costs $5", "$context.stage costs $5")]
    [InlineData("${env:SECRET}/${context.stage}", Configs.Secret + "/prod")]
    [InlineData("$${env:SECRET}", "${env:SECRET}")]
    public void Expression_GivesItsValue_OrNoHeader(string expression, string? expected)
    {
        using var api = new TestApi("stages: {prod: {variables: {tier: gold}}}\n" + Configs.Closed
            + Configs.Routes($"GET /pets/{{id}}/{{proxy+}}: {{headers: {{x-out: \"{expression}\"}}}}"));
        var decision = api.Decide(
            "GET /prod/pets/a%20b/x/y?q=a+b&q=c%26d&bare", Token, "x-twice: 1", "x-twice: 2", "host: api.example.test");

        Assert.Equal(("allowed", expected), (decision.Verdict(), decision.Header("x-out")));
    }

    [Theory]
    [InlineData("http", "[]", """{"jwt":{"claims":{CLAIMS"exp":"2000000000","scope":"a b","list":"[x y]","ok":"true"},"scopes":null}}""")]
    [InlineData(
        "http", "a", """{"jwt":{"claims":{CLAIMS"exp":"2000000000","scope":"a b","list":"[x y]","ok":"true"},"scopes":["a","b"]}}""")]
    [InlineData("rest", "a", """{"claims":{CLAIMS"exp":2000000000,"scope":"a b","list":["x","y"],"ok":true}}""")]
    public void BareAuthorizer_IsWhatApiGatewayGivesABackend(string type, string scopes, string expected)
    {
        using var api = new TestApi($"api: {{type: {type}}}\n" + Configs.Closed
            + Configs.Routes($"GET /: {{scopes: {scopes}, headers: {{x-out: $context.authorizer}}}}"));
        var token = Tokens.Bearer("{'sub': null, 'iat': null, 'exp': 2000000000, 'scope': 'a b', 'list': ['x', 'y'], 'ok': true}");

        Assert.Equal(
            expected.Replace("CLAIMS", "\"iss\":\"https://issuer.test\",\"aud\":\"api\","), api.Decide("GET /", token).Header("x-out"));
    }
}

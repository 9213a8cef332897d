namespace ExtAuthz.Tests.Configuration;

public sealed class ConfigErrorTests
{
    private const string Others = """
        authorizers:
          users: {type: jwt, issuer: "https://issuer.test", audience: api}
          custom: {type: lambda, url: "http://127.0.0.1:1"}
          aws: {type: iam, principals: []}

        """;

    [Fact]
    public void Errors_ComeAllAtOnce_InOrder_EachWithPlaceAndFix()
    {
        var loaded = Configs.Load("""
            routes:
              GET /a: {authorizer: users, scope: [read]}
              GET /b: {authorizer: user}
              GET /c//:
                authorizer: none
                throttle: {rate: fast}
              GET /d:
            api: {type: websocket}
            authorizers:
              users: {type: jwt, issuer: "https://issuer.test"}
            """);

        Assert.Null(loaded.Config);
        Assert.Equal(
            ["2:31", "3:24", "4:3", "6:22", "7:3", "8:13", "10:3"],
            loaded.Errors.Select(each => $"{each.Position.Line}:{each.Position.Column}"));
        Assert.Equal("api.yaml:2:31: unknown key `scope`; did you mean `scopes`?", loaded.Errors[0].ToString());
        Assert.All(loaded.Errors, error => Assert.Matches(@"\Aapi\.yaml:\d+:\d+: .+; .+\z", error.ToString()));
    }

    [Theory]
    [InlineData("GET /a|GET /a", "duplicate")]
    [InlineData("GET /a|get   /a", "duplicate")]
    [InlineData("$default|$default", "duplicate")]
    [InlineData("GET /p/{id}|GET /p/{productId}", "conflicts with `GET /p/{id}` on line 4")]
    [InlineData("ANY /{a+}|ANY /{b+}", "conflicts")]
    [InlineData("GET /pets//", "empty segment")]
    [InlineData("GET /a//b", "empty segment")]
    [InlineData("GET /a{b}", "not a path segment")]
    [InlineData("GET /a/*", "{proxy+}")]
    [InlineData("GET /a?b=c", "not a path segment")]
    [InlineData("GET /a/../b", "dot segment")]
    [InlineData("GET /{proxy+}/a", "not the last segment")]
    [InlineData("GET /{a}/{a}", "twice")]
    [InlineData("TRACE /a", "unknown method")]
    [InlineData("/a", "not a route key")]
    [InlineData("$disconnect", "not a route key")]
    [InlineData("GET /{a}: {path: '/{b}'}", "does not have")]
    [InlineData("GET /{a+}: {path: '/{a}/b'}", "last segment")]
    [InlineData("GET /a: {path: b}", "start with `/`")]
    [InlineData("GET /a: {path: /../b}", "dot segment")]
    [InlineData("GET /a: {path: '/b?c'}", "`?`")]
    [InlineData("GET /a: {integration: app}", "unknown integration")]
    [InlineData("GET /a: {headers: {Forwarded: x}}", "reserved")]
    [InlineData("GET /a: {headers: {x_auth_principal: x}}", "reserved")]
    [InlineData("GET /a: {headers: {':path': x}}", "not a header name")]
    [InlineData("GET /a: {headers: {a: x, A: y}}", "duplicate")]
    [InlineData("GET /a: {headers: {a: $context.stag}}", "did you mean `$context.stage`?")]
    [InlineData("GET /a: {headers: {a: 'is $context.stage'}}", "needs braces")]
    [InlineData("GET /a: {headers: {a: '${context.stage'}}", "not closed")]
    public void Route_ThatIsWrong_HasOneError(string routes, string cause) =>
        OneError(Configs.Open + Configs.Routes(routes.Split('|')), cause);

    [Theory]
    [InlineData("", "has no authorizer")]
    [InlineData("authorizer: ", "no value")]
    [InlineData("authorizer: ''", "empty")]
    [InlineData("authorizer: false", "unknown authorizer")]
    [InlineData("authorizer: [users]", "not a list")]
    [InlineData("authoriser: users", "did you mean `authorizer`?")]
    [InlineData("authorizer: users, authorizer: none", "duplicate")]
    [InlineData("authorizer: users, x-scopes: a", "unknown key")]
    [InlineData("authorizer: !Ref users", "tag")]
    [InlineData("authorizer: users, scopes: ", "empty")]
    [InlineData("authorizer: users, scopes: read write", "not one scope")]
    [InlineData("authorizer: none, scopes: a", "would not be enforced")]
    [InlineData("authorizer: custom, scopes: a", "would not be enforced")]
    [InlineData("authorizer: aws, scopes: a", "would not be enforced")]
    [InlineData("authorizer: none, grantInvoke: '*'", "would not be enforced")]
    [InlineData("authorizer: users, grantInvoke: '*'", "would not be enforced")]
    [InlineData("authorizer: none, apiKeyRequired: yes", "`true` or `false`")]
    [InlineData("authorizer: none, throttle: {burst: 1}", "no `rate`")]
    [InlineData("authorizer: none, require: ", "empty")]
    [InlineData("authorizer: none, require: {claim: sub, equals: a}", "the route is open")]
    [InlineData("authorizer: aws, require: {claim: sub, noneOf: a}", "never has a value")]
    [InlineData("authorizer: custom, require: {value: $context.authorizer.userInfo.a, equals: a}", "never has a value")]
    [InlineData("authorizer: users, require: {value: $context.authorizer.sub, equals: a}", "never has a value")]
    [InlineData("authorizer: users, require: {claim: sub, equals: $request.path.id}", "no such variable")]
    [InlineData("authorizer: users, require: {claim: sub}", "needs one of")]
    [InlineData("authorizer: users, require: {equals: a}", "needs one of")]
    [InlineData("authorizer: users, require: {claim: sub, equals: a, noneOf: b}", "cannot be used with")]
    [InlineData("authorizer: users, require: {claim: sub, noneOf: []}", "empty")]
    [InlineData("authorizer: users, require: {claim: sub, allOf: []}", "empty")]
    [InlineData("authorizer: users, require: {value: sub, equals: sub}", "constant")]
    [InlineData("authorizer: users, require: {claim: ip, inCidr: 10.0.0.0/33}", "CIDR")]
    public void AccessSetting_ThatWouldNotBeEnforced_IsAnError(string settings, string cause) =>
        OneError(Others + Configs.Routes($"GET /a: {{{settings}}}"), cause);

    [Theory]
    [InlineData("version: 2", "version 1")]
    [InlineData("rotes: {}", "did you mean `routes`?")]
    [InlineData("api: {require: {claim: sub, equals: a}}", "before the authorizer")]
    [InlineData("api: {require: {value: $request.header.a, equals: $context.authorizer.principalId}}", "before the authorizer")]
    [InlineData("api: {resourcePolicy: {Statement: {Effect: deny, Principal: '*', Action: '*', Resource: '*'}}}", "Effect")]
    [InlineData("api: {accountId: 1234}", "12 digits")]
    [InlineData("defaults: {scopes: a}", "would not be enforced")]
    [InlineData("defaults: {require: {claim: sub, equals: a}}", "unknown key")]
    [InlineData("stages: {a/b: {}}", "stage name")]
    [InlineData("stages: {prod: {routeThrottles: {GET /b: {rate: 1}}}}", "unknown route")]
    [InlineData("integrations: {app: {url: 'http://127.0.0.1:1'}}", "has no integration")]
    public void Section_ThatIsWrong_HasOneError(string section, string cause) =>
        OneError(section + "\nroutes: {GET /a: {authorizer: none}}", cause);

    [Theory]
    [InlineData("type: jwt, issuer: 'https://i.test'", "no `audience`")]
    [InlineData("type: jwt, issuer: 'https://i.test', audience: []", "empty")]
    [InlineData("type: jwt, audience: a", "no `issuer`")]
    [InlineData("type: jwt, audience: a, issuer: 'http://i.test'", "insecureHttp")]
    [InlineData("type: jwt, audience: a, issuer: i, jwksUri: 'http://127.0.0.1.i.test/keys'", "insecureHttp")]
    [InlineData("type: jwt, audience: a, issuer: i", "jwksUri")]
    [InlineData("type: jwt, audience: a, issuer: 'https://i.test/.well-known/openid-configuration'", "without `/.well-known")]
    [InlineData(Configs.Jwt + ", userInfoUrl: 'http://i.test'", "insecureHttp")]
    [InlineData(Configs.Jwt + ", jwksUri: 'https://i.test'", "cannot be used with")]
    [InlineData(Configs.Jwt + ", algorithms: HS256", "`HS256`")]
    [InlineData(Configs.Jwt + ", algorithms: none", "`none`")]
    [InlineData(Configs.Jwt + ", identitySource: [$request.header.a, $request.header.b]", "exactly one")]
    [InlineData(Configs.Jwt + ", clockSkew: 5 minutes", "not a duration")]
    [InlineData(Configs.Jwt + ", tokenUse: id", "unknown key")]
    [InlineData("type: cognito, userPoolId: pool", "not a user pool")]
    [InlineData("type: cognito, userPoolId: eu-west-1_A, clientIds: []", "empty")]
    [InlineData("type: cognito, userPoolId: eu-west-1_A, audience: a", "unknown key")]
    [InlineData("type: lambda, url: 'http://127.0.0.1:1', resultTtl: 5m", "needs an identity source")]
    [InlineData("type: lambda, url: 'http://127.0.0.1:1', identitySource: $request.header.a, resultTtl: 61m", "3600s")]
    [InlineData("type: lambda, url: 'http://127.0.0.1:1', identityValidationExpression: a", "would not be enforced")]
    [InlineData("type: lambda, url: 'http://127.0.0.1:1', payloadFormatVersion: 1.0, simpleResponses: true", "2.0")]
    [InlineData("type: oidc", "`jwt`")]
    [InlineData("type: '${env:UNSET}'", "not known")]
    public void Authorizer_ThatIsWrong_HasOneError(string settings, string cause) =>
        OneError($"authorizers: {{a: {{{settings}}}}}\nroutes: {{GET /a: {{authorizer: a}}}}", cause);

    [Theory]
    [InlineData("", "no `routes`")]
    [InlineData("routes:", "0 routes")]
    [InlineData("routes: [GET /a]", "must be a mapping")]
    [InlineData("just text", "must be a mapping")]
    [InlineData("authorizers: {None: {" + Configs.Jwt + "}}\nroutes: {GET /a: {authorizer: None}}", "cannot be named")]
    public void File_ThatIsWrong_HasOneError(string text, string cause) => OneError(text, cause);

    private static void OneError(string yaml, string cause)
    {
        var loaded = Configs.Load(yaml);

        Assert.Null(loaded.Config);
        Assert.Contains(cause, Assert.Single(loaded.Errors.Select(error => error.ToString())));
    }
}

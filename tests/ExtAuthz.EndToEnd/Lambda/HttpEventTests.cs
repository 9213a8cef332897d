namespace ExtAuthz.EndToEnd.Lambda;

/// <summary>The 2.0 and 1.0 events of an HTTP API, field for field.</summary>
public sealed class HttpEventTests(HttpEventTests.Fixture fixture) : IClassFixture<HttpEventTests.Fixture>
{
    private const string Query = "tenant=a%20b&tag=x+y&tag=z&flag";

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Version2(bool raw)
    {
        var sent = await Events.Of(fixture, Full("/prod/v2/a%20b/c/d") with { RawHeaders = raw });

        Events.AssertEqual(
            """{"host": "api.example.com", "headerauth1": "one", "user-agent": "curl/8", "x-many": "1,2", "x-tenant-id": "7"}""",
            Events.TakeClientHeaders(sent));
        Events.AssertEqual(
            $$"""
            {
              "version": "2.0",
              "type": "REQUEST",
              "routeArn": "arn:aws:execute-api:eu-west-1:123456789012:abcdef123/prod/POST/v2/a b/c/d",
              "identitySource": ["one", "a b", "gold", "prod"],
              "routeKey": "ANY /v2/{id}/{proxy+}",
              "rawPath": "/prod/v2/a b/c/d",
              "rawQueryString": "{{Query}}",
              "cookies": ["a=1", "b=2"],
              "queryStringParameters": {"tenant": "a b", "tag": "x y,z", "flag": ""},
              "pathParameters": {"id": "a b", "proxy": "c/d"},
              "stageVariables": {"tier": "gold"},
              "requestContext": {
                "accountId": "123456789012", "apiId": "abcdef123", "domainName": "api.example.com", "domainPrefix": "api",
                "http": {
                  "method": "POST", "path": "/prod/v2/a b/c/d", "protocol": "HTTP/1.1", "sourceIp": "192.0.2.7", "userAgent": "curl/8"
                },
                "requestId": "ID", "routeKey": "ANY /v2/{id}/{proxy+}", "stage": "prod", "time": "TIME", "timeEpoch": "EPOCH"
              }
            }
            """,
            sent);
    }

    [Fact]
    public async Task Version2_LeavesOutWhatIsEmpty()
    {
        var sent = await Events.Of(fixture, Request.Get("/"));

        Assert.Equal(
            ["headers", "identitySource", "rawPath", "rawQueryString", "requestContext", "routeArn", "routeKey", "type", "version"],
            sent.Select(member => member.Key).Order(StringComparer.Ordinal));
        Assert.Equal(("", "[]"), ((string?)sent["rawQueryString"], sent["identitySource"]!.ToJsonString()));
        Assert.EndsWith(":abcdef123/$default/GET/", (string?)sent["routeArn"]);
    }

    [Fact]
    public async Task Version2_HasTheHeadersThatApiGatewayAdds()
    {
        var headers = (await Events.Of(fixture, Request.Get("/").Header("x-forwarded-for", "198.51.100.1").From("192.0.2.7")))["headers"]!;

        Assert.Equal(("0", "http"), ((string?)headers["content-length"], (string?)headers["x-forwarded-proto"]));
        Assert.Matches(@"^198\.51\.100\.1, ?192\.0\.2\.7$", (string?)headers["x-forwarded-for"]);
        Assert.Matches(@"^\d+$", (string?)headers["x-forwarded-port"]);
    }

    [Fact]
    public async Task Version2_SplitsEachCookieHeader()
    {
        var sent = await Events.Of(fixture, Request.Get("/").Header("cookie", "a=1; b=2,3").Header("cookie", "c=4"));

        Events.AssertEqual("""["a=1", "b=2,3", "c=4"]""", sent["cookies"]);
    }

    [Fact]
    public async Task Version2_WithAnEmptyCookieHeader_HasNoCookies() =>
        Assert.False((await Events.Of(fixture, Request.Get("/").Header("cookie", ""))).ContainsKey("cookies"));

    [Fact]
    public async Task DefaultRoute_HasTheRealMethodAndPathInItsArn()
    {
        var sent = await Events.Of(fixture, Request.Parse("DELETE /prod/some/thing"));

        Assert.Equal("$default", (string?)sent["routeKey"]);
        Assert.EndsWith(":abcdef123/prod/DELETE/some/thing", (string?)sent["routeArn"]);
    }

    [Fact]
    public async Task Version1()
    {
        var sent = await Events.Of(fixture, Full("/prod/v1/a%20b/c/d"));

        Events.AssertEqual(
            """
            {
              "Host": "api.example.com", "HeaderAuth1": "one", "User-Agent": "curl/8", "Cookie": "a=1; b=2",
              "x-many": "2", "X-Tenant-ID": "7"
            }
            """,
            Events.TakeClientHeaders(sent));
        Events.AssertEqual(
            """
            {
              "version": "1.0",
              "type": "REQUEST",
              "methodArn": "arn:aws:execute-api:eu-west-1:123456789012:abcdef123/prod/POST/v1/a b/c/d",
              "identitySource": "one,a b",
              "authorizationToken": "one,a b",
              "resource": "",
              "path": "/prod/v1/a b/c/d",
              "httpMethod": "POST",
              "queryStringParameters": {"tenant": "a b", "tag": "z", "flag": ""},
              "pathParameters": {"id": "a b", "proxy": "c/d"},
              "stageVariables": {"tier": "gold"},
              "requestContext": {
                "accountId": "123456789012", "apiId": "abcdef123", "domainName": "api.example.com", "domainPrefix": "api",
                "extendedRequestId": "ID", "httpMethod": "POST", "path": "/prod/v1/a b/c/d", "protocol": "HTTP/1.1", "requestId": "ID",
                "requestTime": "TIME", "requestTimeEpoch": "EPOCH", "resourceId": "ANY /v1/{id}/{proxy+}",
                "resourcePath": "/v1/{id}/{proxy+}", "stage": "prod",
                "identity": {
                  "sourceIp": "192.0.2.7", "userAgent": "curl/8", "accessKey": null, "accountId": null, "caller": null, "cognitoAmr": null,
                  "cognitoAuthenticationProvider": null, "cognitoAuthenticationType": null, "cognitoIdentityId": null,
                  "cognitoIdentityPoolId": null, "principalOrgId": null, "user": null, "userArn": null
                }
              }
            }
            """,
            sent);
    }

    [Fact]
    public async Task Version1_KeepsEmptyMaps()
    {
        var sent = await Events.Of(fixture, Request.Get("/bare"));

        Assert.All(["queryStringParameters", "pathParameters", "stageVariables"], name => Assert.Equal("{}", sent[name]?.ToJsonString()));
    }

    [Fact]
    public async Task Version1_HasAuthorizationInBothSpellings_AndAcceptInLowerCase()
    {
        var sent = await Events.Of(fixture, Request.Get("/bare").Bearer("abc").Header("Accept", "*/*"));

        Events.AssertEqual(
            """{"Host": "api.example", "Authorization": "Bearer abc", "authorization": "Bearer abc", "accept": "*/*"}""",
            Events.TakeClientHeaders(sent));
    }

    [Fact]
    public async Task Call_IsAJsonPost_WithTheConfiguredHeaders_AndNoneOfTheClients()
    {
        await Events.Of(fixture, Request.Post("/").Bearer(Answers.NewToken()) with { Body = "the body"u8.ToArray() });

        var call = fixture.Stub.Requests.Single();
        Assert.Equal(("POST", "/authorize?v=2", "shared"), (call.Method, call.Target, call.Headers["x-webhook-key"]));
        Assert.StartsWith("application/json", call.Headers["content-type"]);
        Assert.Null(call.Headers["authorization"]);
        Assert.DoesNotContain("the body", call.Body);
    }

    [Fact]
    public async Task RequestId_IsTheOneThatARefusedClientSees()
    {
        fixture.Stub.Reply(Answers.Deny());

        var answer = await fixture.Service.Check("GET /");

        Assert.Matches("^.{15}=$", answer.Headers["apigw-requestid"]);
        Assert.Equal(answer.Headers["apigw-requestid"], (string?)fixture.Stub.Requests[^1].Json["requestContext"]!["requestId"]);
    }

    private static Request Full(string path) =>
        (Request.Post($"{path}?{Query}") with { Host = "api.example.com", Protocol = "HTTP/2" })
            .From("192.0.2.7").Header("HeaderAuth1", "one").Header("User-Agent", "curl/8").Header("Cookie", "a=1; b=2")
            .Header("x-many", "1").Header("x-many", "2").Header("x-tenant-id", "7");

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            api: {id: abcdef123, region: eu-west-1, accountId: "123456789012"}
            stages:
              $default: {}
              prod: {variables: {tier: gold} }
            authorizers:
              two:
                type: lambda
                url: {{Stub.Url}}
                identitySource: [$request.header.HeaderAuth1, $request.querystring.tenant, $stageVariables.tier, $context.stage]
                resultTtl: 0
              one:
                type: lambda
                url: {{Stub.Url}}
                payloadFormatVersion: "1.0"
                identitySource: $request.header.HeaderAuth1, $request.querystring.tenant
                headerNames: [X-Tenant-ID]
                resultTtl: 0
              bare-two: {type: lambda, url: "{{Stub.Url}}/authorize?v=2", headers: {x-webhook-key: shared} }
              bare-one: {type: lambda, url: "{{Stub.Url}}", payloadFormatVersion: "1.0"}
            routes:
              ANY /v2/{id}/{proxy+}: {authorizer: two}
              ANY /v1/{id}/{proxy+}: {authorizer: one}
              GET /bare: {authorizer: bare-one}
              $default: {authorizer: bare-two}
            """;
    }
}

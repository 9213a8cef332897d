namespace ExtAuthz.EndToEnd.Lambda;

/// <summary>The <c>$connect</c> route, whose authorizer here also has settings that a WebSocket API ignores.</summary>
public sealed class ConnectTests(ConnectTests.Fixture fixture) : IClassFixture<ConnectTests.Fixture>
{
    [Fact]
    public async Task Event_FieldForField()
    {
        var sent = await Events.Of(fixture, Handshake("/prod?room=a%20b&tag=1&tag=2").From("192.0.2.7"));

        Events.AssertEqual(
            """
            {
              "Host": "api.example", "HeaderAuth1": "one", "Upgrade": "websocket", "Connection": "Upgrade",
              "Sec-WebSocket-Version": "13", "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA=="
            }
            """,
            Events.TakeClientHeaders(sent));
        Events.AssertEqual("""["one"]""", Events.TakeClientHeaders(sent, "multiValueHeaders")["HeaderAuth1"]);
        Events.AssertEqual(
            """
            {
              "type": "REQUEST",
              "methodArn": "arn:aws:execute-api:us-east-1:000000000000:extauthz/prod/$connect",
              "queryStringParameters": {"room": "a b", "tag": "2"},
              "multiValueQueryStringParameters": {"room": ["a b"], "tag": ["1", "2"]},
              "stageVariables": {"tier": "gold"},
              "requestContext": {
                "routeKey": "$connect", "eventType": "CONNECT", "messageDirection": "IN", "extendedRequestId": "ID", "requestId": "ID",
                "requestTime": "TIME", "requestTimeEpoch": "EPOCH", "connectedAt": "EPOCH", "stage": "prod",
                "identity": {"sourceIp": "192.0.2.7"}, "domainName": "api.example", "connectionId": "ID", "apiId": "extauthz"
              }
            }
            """,
            sent);
    }

    [Theory]
    [InlineData("/prod?room=1")]
    [InlineData("/prod/?room=1")]
    public async Task HandshakeAtTheStagesRoot_ReachesTheBackendsRoot(string target)
    {
        var answer = await Connect(Answers.Allow("arn:aws:execute-api:*:*:*/prod/$connect"), target);

        Assert.Equal(("$connect", "chat", "/?room=1"), (answer.Route, answer.Backend.Integration, answer.Backend.Target));
    }

    [Fact]
    public async Task EveryHandshake_CallsTheFunction_WhateverIsCachedForItsIdentity()
    {
        fixture.Stub.Reply(Answers.Yes);
        Assert.True((await fixture.Service.Check(Request.Get("/prod/history?room=7").Header("HeaderAuth1", "one"))).Allowed);

        Assert.Equal(403, (await Connect(Answers.Deny(), "/prod?room=7")).Status);
        Assert.Equal(200, (await Connect(Answers.Allow(), "/prod?room=7")).Status);
        Assert.Equal(403, (await Connect(Answers.Deny(), "/prod?room=7")).Status);
    }

    [Theory]
    [InlineData("/prod")]
    [InlineData("/prod?room=")]
    public async Task AbsentOrEmptySource_Is401(string target) =>
        Assert.Equal((401, "missing_identity"), (await Connect(Answers.Allow(), target)).Outcome);

    [Theory]
    [InlineData(null, null)]
    [InlineData("7", "7")]
    public async Task PrincipalId_MayBeAbsentOrANumber(string? json, string? header)
    {
        var answer = await Connect(Answers.With(Answers.Allow(context: """{"none": null}"""), "principalId", json));

        Assert.Equal(header, answer.Backend.Headers["x-auth-principal"]);
    }

    [Fact]
    public async Task Refusals_HaveTheRestBodies()
    {
        Assert.Equal("""{"message":"Unauthorized"}""", (await Connect(Answers.Unauthorized)).Body);
        Assert.StartsWith("""{"Message":"User is not authorized to access this resource with""", (await Connect(Answers.Deny())).Body);
        Assert.Equal("""{"message":null}""", (await Connect(Answers.Yes)).Body);
    }

    [Theory]
    [InlineData("/prod/anywhere", "404 near_miss")]
    [InlineData("/prod/status", "200 allowed")]
    public async Task HandshakeElsewhereOnItsBackend_IsANearMiss_UnlessARouteNamesThePath(string target, string expected) =>
        Assert.Equal(expected, $"{await fixture.Service.Check(Request.WebSocket(target))}");

    [Fact]
    public async Task PlainRequestAtTheRoot_IsNotAConnect() => Assert.Equal("$default", (await fixture.Service.Check("GET /prod/")).Route);

    [Theory]
    [InlineData("WebSocket", "keep-alive, Upgrade")]
    [InlineData("websocket", "upgrade")]
    public async Task Handshake_IsKnownInAnySpelling(string upgrade, string connection)
    {
        var answer = await fixture.Service.Check(Request.Get("/prod/").Header("upgrade", upgrade).Header("connection", connection));

        Assert.Equal((401, "$connect"), (answer.Status, answer.Route));
    }

    private static Request Handshake(string target) => Request.WebSocket(target).Header("HeaderAuth1", "one");

    private Task<Answer> Connect(string reply, string target = "/prod?room=1")
    {
        fixture.Stub.Reply(reply);
        return fixture.Service.Check(Handshake(target));
    }

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            stages:
              prod: {variables: {tier: gold} }
            integrations:
              chat: {url: "http://127.0.0.1:8081"}
            authorizers:
              custom:
                type: lambda
                url: {{Stub.Url}}
                identitySource: [route.request.header.HeaderAuth1, route.request.querystring.room]
                simpleResponses: true
                resultTtl: 5m
            defaults: {authorizer: none, integration: chat}
            routes:
              $connect: {authorizer: custom}
              GET /history: {authorizer: custom}
              GET /status:
              $default:
            """;
    }
}

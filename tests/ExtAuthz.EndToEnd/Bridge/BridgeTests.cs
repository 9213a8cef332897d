using System.Text;
using ExtAuthz.EndToEnd.Iam;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.EndToEnd.Bridge;

public sealed class BridgeTests(BridgeTests.Fixture fixture) : IClassFixture<BridgeTests.Fixture>, IAsyncLifetime
{
    private const string Forbidden = """{"message":"Forbidden"}""";

    private BridgeClient _bridge = null!;

    private Service Service => fixture.Service;

    private StubServer Function => fixture.Stub;

    public async ValueTask InitializeAsync()
    {
        _bridge = await BridgeClient.Of(Service);
        Function.Forget();
        Function.Handler = (request, response) => StubServer.Send(response, new { statusCode = 200, body = request.Body });
    }

    public ValueTask DisposeAsync()
    {
        _bridge.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Allow_ThenTheBridge_CallsTheFunctionUnderTheRequestsTrace()
    {
        const string TraceId = "0af7651916cd43dd8448eb211c80319c";
        Function.Reply(new { statusCode = 201, headers = new { tag = "é" }, cookies = new[] { "a=1", "b=2" }, body = "made" });
        var request = Request.Post("/orders/7?draft=true").Bearer(fixture.Issuer.Mint()).Header("content-type", "application/json");

        var reply = await _bridge.Send(request.CallHeader("traceparent", $"00-{TraceId}-b7ad6b7169203331-01"), "{}"u8.ToArray());

        Assert.Equal((201, "made", "é"), (reply.Status, reply.Body, reply.Headers["tag"].Single()));
        Assert.Equal(["a=1", "b=2"], reply.Headers["set-cookie"]);
        var call = Assert.Single(Function.Requests);
        Assert.Equal(("/orders/7", "{}"), ((string?)call.Json["rawPath"], (string?)call.Json["body"]));
        Assert.Equal("alice", (string?)call.Json["requestContext"]!["authorizer"]!["jwt"]!["claims"]!["sub"]);
        Assert.Equal(reply.Headers["apigw-requestid"].Single(), (string?)call.Json["requestContext"]!["requestId"]);
        Assert.DoesNotContain(BridgeClient.TicketHeader, call.Body);

        var check = await Service.Collector.WaitForSpan("extauthz.check", span => span.TraceId == TraceId);
        var span = await Service.Collector.WaitForSpan("extauthz.function", span => span.TraceId == TraceId);
        Assert.Equal((check.Id, "orders", "answered"), (span.ParentId, span["extauthz.integration"], span["extauthz.result"]));
        Assert.Equal($"00-{TraceId}-{span.Id}-01", call.Headers["traceparent"]);
        var metrics = await Service.ReadMetrics();
        Assert.True(metrics.Sum("extauthz_integration_calls_total", "integration=orders", "result=answered") >= 1);
        Assert.True(metrics.Sum("extauthz_integration_duration_seconds_count", "integration=orders") >= 1);
    }

    [Fact]
    public async Task Ticket_ServesItsOwnRequestOnce_WhateverTheRequestToTheBridgeSays()
    {
        var ticket = await _bridge.Ticket(Request.Get("/open"));
        (string, string)[] forged = [(BridgeClient.TicketHeader, ticket), ("x-auth-principal", "forged"), ("host", "forged")];

        var first = await _bridge.Proxy("DELETE", "/orders/forged?forged", forged, body: null);
        var second = await _bridge.Redeem(ticket);

        Assert.Equal(("/open", "GET"), ((string?)first.Json["rawPath"], (string?)first.Json["requestContext"]!["http"]!["method"]));
        Assert.DoesNotContain("forged", first.Body);
        Assert.Equal((403, Forbidden), (second.Status, second.Body));
        Assert.Single(Function.Requests);
    }

    [Fact]
    public async Task Request_WithoutAGoodTicket_Gets403AndCallsNothing()
    {
        var none = await _bridge.Proxy("GET", "/open", [], body: null);
        var guessed = await _bridge.Redeem(new string('A', 32));

        Assert.Equal((403, 403, Forbidden), (none.Status, guessed.Status, none.Body));
        Assert.Empty(Function.Requests);
        Assert.True((await Service.ReadMetrics()).Sum("extauthz_bridge_rejected_total") >= 2);
    }

    [Fact]
    public async Task Denial_EvenByTheLastStep_LeavesNoTicket()
    {
        var before = (await Service.ReadMetrics()).Sum("extauthz_bridge_tickets");

        var unauthorized = await Service.Check("POST /orders/7");
        var overQuota = await Service.Check(Request.Get("/metered").Header("x-api-key", Fixture.ApiKey));

        Assert.Equal((401, 429), (unauthorized.Status, overQuota.Status));
        Assert.DoesNotContain(BridgeClient.TicketHeader, $"{unauthorized.Response} {overQuota.Response}");
        Assert.True((await Service.ReadMetrics()).Sum("extauthz_bridge_tickets") <= before);
    }

    [Fact]
    public async Task ClientsOwnTicketHeader_IsReplacedOrRemoved()
    {
        var toFunction = await Service.Check(Request.Get("/open").Header(BridgeClient.TicketHeader, "forged"));
        var toHttp = await Service.Check(Request.Get("/web").Header(BridgeClient.TicketHeader, "forged"));

        Assert.Equal(200, (await _bridge.Redeem(toFunction.Backend.Headers[BridgeClient.TicketHeader]!)).Status);
        Assert.Null(toHttp.Backend.Headers[BridgeClient.TicketHeader]);

        // The function is `$default`'s, and an Envoy config without the bridge must not fall through to its last route.
        Assert.Equal(("$default", "orders"), (toFunction.Route, toFunction.Backend.Integration));
    }

    [Fact]
    public async Task Mock_IsAnsweredByTheCheck()
    {
        var answer = await Service.Check("GET /ping");

        Assert.Equal((false, 200, "allowed", "pong"), (answer.Allowed, answer.Status, answer.Reason, answer.Body));
        Assert.False(answer.Metadata.ContainsKey("backend"));
    }

    [Theory]
    [InlineData("POST", null, 1, 500)]
    [InlineData("GET", "DELETE", 1, 500)]
    [InlineData("GET", null, 2, 200)]
    public async Task Connection_ClosedWithoutAnAnswer_IsRetriedOnlyForASafeMethod(string method, string? asMethod, int calls, int status)
    {
        // The first call leaves a connection to be reused, on which an HTTP client would retry by itself.
        await _bridge.Send(Request.Get("/open"));
        Function.Forget();
        Function.Handler = (_, response) => Function.Requests.Count == 1 ? HangUp(response) : StubServer.Send(response, "{}");
        var request = new Request(method, "/open");

        var reply = await _bridge.Send(asMethod is null ? request : request.Header("x-http-method-override", asMethod));

        Assert.Equal((status, calls), (reply.Status, Function.Requests.Count));
    }

    [Fact]
    public async Task Body_OfSixMegabytes_GoesThereAndBack()
    {
        var body = new byte[4_600_000];
        new Random(6).NextBytes(body);
        Function.Handler = (request, response) =>
            StubServer.Send(response, $$"""{"statusCode":200,"isBase64Encoded":true,"body":"{{(string?)request.Json["body"]}}"}""");

        var reply = await _bridge.Send(Request.Post("/open"), body);

        Assert.Equal(200, reply.Status);
        Assert.True(body.AsSpan().SequenceEqual(reply.Bytes));
    }

    [Fact]
    public async Task Body_OverTheLimit_Gets413BeforeItIsSent()
    {
        var ticket = await _bridge.Ticket(Request.Post("/open"));

        var statusLine = await SendRaw(
            $"POST / HTTP/1.1\r\nhost: a\r\n{BridgeClient.TicketHeader}: {ticket}\r\ncontent-length: 7000000\r\n\r\n");

        Assert.StartsWith("HTTP/1.1 413", statusLine);
        Assert.Empty(Function.Requests);
    }

    [Fact]
    public async Task Request_WithAllThatEnvoyLetsThrough_IsServed()
    {
        var ticket = await _bridge.Ticket(Request.Post("/open").Header("content-type", "text/plain"));
        var manyHeaders = string.Concat(Enumerable.Range(0, 900).Select(i => $"x-{i}: {new string('\xff', 80)}\r\n"));

        var statusLine = await SendRaw(
            $"POST /{new string('a', 12_000)} HTTP/1.1\r\nhost: a\r\n{BridgeClient.TicketHeader}: {ticket}\r\n{manyHeaders}"
            + "transfer-encoding: chunked\r\n\r\n2\r\nab\r\n1\r\nc\r\n0\r\n\r\n");

        Assert.StartsWith("HTTP/1.1 200", statusLine);
        var json = Assert.Single(Function.Requests).Json;
        Assert.Equal(("abc", "3"), ((string?)json["body"], (string?)json["headers"]!["content-length"]));
    }

    [Fact]
    public async Task Request_WithOneHeaderAsLongAsEnvoyAllows_IsServed()
    {
        var ticket = await _bridge.Ticket(Request.Post("/open"));
        var longValue = new string('a', 95_000);

        var reply = await _bridge.Proxy("POST", "/", [(BridgeClient.TicketHeader, ticket), ("x-long", longValue)], body: null);

        Assert.Equal(200, reply.Status);
    }

    [Theory]
    [InlineData("HEAD", 200, "4")]
    [InlineData("GET", 204, null)]
    [InlineData("GET", 304, null)]
    public async Task Response_ThatHasNoBody_IsSentWithout(string method, int status, string? length)
    {
        Function.Reply(new { statusCode = status, body = "text" });

        var reply = await _bridge.Send(new Request(method, "/open"));

        Assert.Equal((status, "", length), (reply.Status, reply.Body, reply.Headers["content-length"].SingleOrDefault()));
    }

    [Fact]
    public async Task SignedRequest_ReachesTheFunctionOnlyWithTheBodyThatWasSigned()
    {
        var signed = await Signers.Botocore(new Unsigned("POST", "/signed") { Body = "pay 1"u8.ToArray() }, new Unsigned("GET", "/signed"));

        var intact = await _bridge.Send(signed[0]);
        var replaced = await _bridge.Send(signed[0], "pay 9"u8.ToArray());
        var added = await _bridge.Send(signed[1], "pay 9"u8.ToArray());

        Assert.Equal((200, 403, 403), (intact.Status, replaced.Status, added.Status));
        Assert.Equal(IamFixture.Reports, (string?)intact.Json["requestContext"]!["authorizer"]!["iam"]!["userArn"]);
        Assert.Single(Function.Requests);
    }

    private static Task HangUp(HttpResponse response)
    {
        response.HttpContext.Abort();
        return Task.CompletedTask;
    }

    private async Task<string?> SendRaw(string request)
    {
        await using var connection = await _bridge.Connect();
        await connection.WriteAsync(Encoding.Latin1.GetBytes(request));
        using var reader = new StreamReader(connection);
        return await reader.ReadLineAsync().WaitAsync(Wait.Limit);
    }

    public sealed class Fixture : IssuerFixture
    {
        internal const string ApiKey = "Key-0123456789-0123456789";

        internal override string Config => $$"""
            api: {accountId: "123456789012"}
            integrations:
              orders: {type: lambda, url: "{{Stub.Url}}", timeout: 2m}
              web: {url: "http://127.0.0.1:{{Ports.Closed}}"}
              ping: {type: mock, body: pong}
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
              aws:
                type: iam
                principals: {arn: "{{IamFixture.Reports}}", accessKeyId: AKIDREPORTS, secretAccessKey: "{{Signers.Secret}}"}
            usagePlans:
              spent:
                quota: {limit: 0, period: day}
            apiKeys:
              partner: {value: {{ApiKey}}, usagePlan: spent}
            defaults: {authorizer: none, integration: orders}
            routes:
              POST /orders/{id}: {authorizer: users}
              ANY /signed: {authorizer: aws, grantInvoke: "{{IamFixture.Reports}}"}
              GET /metered: {apiKeyRequired: true}
              GET /web: {integration: web}
              GET /ping: {integration: ping}
              $default:
            """;
    }
}

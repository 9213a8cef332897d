using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using ExtAuthz.EndToEnd.Lambda;
using Google.Protobuf;

namespace ExtAuthz.EndToEnd.Wire;

/// <summary>Envoy copies a client's tracing headers to its own call, and all checks share one connection.</summary>
public sealed class CallHeaderTests(CallHeaderTests.Fixture fixture) : IClassFixture<CallHeaderTests.Fixture>
{
    [Theory]
    [InlineData("tracestate", "a=caf\u00E9", 1)]
    [InlineData("tracestate", "\u00FF\u00FE\u0080\u007F\u0001", 1)]
    [InlineData("tracestate", " \ta=b\t ", 1)]
    [InlineData("tracestate", "a=1234567,", 5_000)]
    [InlineData("tracestate", "\u00E9", 96 * 1024)]
    [InlineData("tracestate", "x", 8 * 1024 * 1024)]
    [InlineData("baggage", "a=\u00E9,", 15_000)]
    [InlineData("x-b3-traceid", "\u00C3", 50_000)]
    public async Task AnyValue_HurtsNeitherItsCheck_NorAnotherOnTheConnection_NorTheExport(string name, string part, int repeats)
    {
        fixture.Stub.Forget();
        var release = fixture.Stub.Hold(Answers.Allow());
        var neighbour = Send("/function", []);
        await fixture.Stub.WaitForRequests(1);
        var traceId = ActivityTraceId.CreateRandom().ToHexString();
        var value = string.Concat(Enumerable.Repeat(part, repeats));

        var answer = await Send("/open", [("traceparent", $"00-{traceId}-00f067aa0ba902b7-01"), (name, value)]);
        release.SetResult();

        Assert.Equal((200, "allowed"), answer.Outcome);
        Assert.Equal((200, "allowed"), (await neighbour).Outcome);
        await fixture.Service.Collector.WaitForSpan("extauthz.check", span => span.TraceId == traceId);
        Assert.All(fixture.Service.Collector.Exports, export => Assert.InRange(export.Text.Length, 0, 40_000));
    }

    [Fact]
    public async Task ManyHeaders_AreAccepted()
    {
        var answer = await Send("/open", Enumerable.Range(0, 1000).Select(index => ($"ot-baggage-{index}", "1")));

        Assert.Equal((200, "allowed"), answer.Outcome);
    }

    [Fact]
    public async Task ConnectionThatKestrelCloses_IsLogged()
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(IPEndPoint.Parse(fixture.Service.Listen));

        await socket.SendAsync("This is not the preface of HTTP/2.\n"u8.ToArray());

        var line = await WaitForFrameworkLine("Kestrel.Http2");
        Assert.Equal("warning", line["level"]);
        Assert.Contains("Invalid HTTP/2 connection preface", line["message"]);
    }

    [Fact]
    public async Task ErrorInTheGrpcLibrary_IsLoggedWithoutTheExceptionsMessage()
    {
        await RawCall.Send(fixture.Service, RawCall.UsualHeaders, RawCall.Frame([0x0A, 0x05]));

        var line = await WaitForFrameworkLine("Grpc");
        Assert.EndsWith(nameof(InvalidProtocolBufferException), line["message"]);
    }

    private Task<LogEntry> WaitForFrameworkLine(string category) =>
        fixture.Service.WaitForEvent("framework", entry => entry["category"]!.Contains(category));

    private async Task<Answer> Send(string path, IEnumerable<(string, string)> callHeaders)
    {
        var check = Request.Get(path).Bearer(Answers.NewToken()).ToCheck();
        var body = RawCall.Frame(check.ToByteArray());
        return new Answer(check, await RawCall.Send(fixture.Service, RawCall.UsualHeaders.Concat(callHeaders), body));
    }

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            authorizers:
              custom: {type: lambda, url: "{{Stub.Url}}", identitySource: $request.header.Authorization, timeout: 60s}
            routes:
              GET /open: {authorizer: none}
              GET /function: {authorizer: custom}
            """;
    }
}

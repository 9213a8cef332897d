using System.Net;
using Envoy.Service.Auth.V3;
using ExtAuthz.Core.Integrations;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ExtAuthz.EndToEnd.StandIn;

/// <summary>What the recording does not cover.</summary>
public sealed class StandInTests : IAsyncLifetime
{
    private const string Host = "Host: api.example";
    private const string Signed = "Authorization: AWS4-HMAC-SHA256 Credential=a";

    private const string Config = """
        api: {cors: {allowOrigins: [https://app.example]}}
        integrations:
          books: {url: "http://127.0.0.1:1"}
          secure: {url: "https://127.0.0.1:2"}
        authorizers:
          aws:
            type: iam
            maxBodyBytes: 1024
            principals: [{arn: "arn:aws:iam::123456789012:user/a", accessKeyId: AKIDEXAMPLE, secretAccessKey: example}]
        routes:
          POST /signed: {authorizer: aws, integration: books}
          $default: {authorizer: none, integration: books}
        """;

    private static readonly string[] Handshake =
        [Host, "Upgrade: websocket", "Connection: Upgrade", "Sec-WebSocket-Version: 13", "Sec-WebSocket-Key: AAAAAAAAAAAAAAAAAAAAAA=="];

    private StandInRig _rig = null!;

    public async ValueTask InitializeAsync()
    {
        _rig = await StandInRig.Start(Config);
        _rig.Answer = () => Allow("books@http://127.0.0.1:1");
    }

    public ValueTask DisposeAsync() => _rig.DisposeAsync();

    [Theory]
    [InlineData("/a/../b/./c")]
    [InlineData("//a//%2e%2E/%2F%2f%5C")]
    [InlineData("/b%6Foks/%7e/%zz/%ff")]
    [InlineData("/a\\b;v=1/{a}|\"^[]<>`")]
    [InlineData("/a?")]
    [InlineData("/a?b=%2f&&c=+%20{}|\\&d")]
    public async Task Target_ReachesTheCheckAndTheBackend_ByteForByte(string target)
    {
        await _rig.Send([$"GET {target} HTTP/1.1", Host]);

        Assert.Equal(target, _rig.Check!.Attributes.Request.Http.Path.ToStringUtf8());
        Assert.Equal($"GET {target} HTTP/1.1", _rig.Delivery!.Value.Request.StartLine);
    }

    [Theory]
    [InlineData("GET http://api.example/a/../b?c HTTP/1.1", Host, "api.example")]
    [InlineData("GET /a/../b?c HTTP/1.0", "Accept: */*", "localhost")]
    public async Task OtherRequestForms_GiveAPlainTargetAndAHost(string requestLine, string header, string host)
    {
        await _rig.Send([requestLine, header]);

        var received = _rig.Delivery!.Value.Request;
        Assert.Equal(("GET /a/../b?c HTTP/1.1", host), (received.StartLine, received["host"]));
        Assert.Equal("/a/../b", Assert.Single(_rig.Results).Path);
    }

    [Fact]
    public async Task Headers_KeepTheirBytes_AndTheBackendsCorsHeadersGo()
    {
        string[] headers = ["x-latin: caf\u00e9", "proxy-authorization: a", "upgrade-insecure-requests: 1"];

        var reply = await _rig.Send(["GET / HTTP/1.1", Host, .. headers]);

        Assert.All(headers, header => Assert.Contains(header, _rig.Delivery!.Value.Request.Headers));
        Assert.Equal((200, null), (reply.Status, reply["access-control-allow-origin"]));
    }

    [Theory]
    [InlineData(1024, 200)]
    [InlineData(1025, 413)]
    public async Task SignedBody_OverTheLimit_IsNotCheckedOrForwarded(int length, int status)
    {
        var chunked = $"{length:x}\r\n{new string('a', length)}\r\n0\r\n\r\n";

        var reply = await _rig.Send(["POST /signed HTTP/1.1", Host, Signed, "Transfer-Encoding: chunked"], chunked);

        int? passedOn = status == 200 ? length : null;
        Assert.Equal(status, reply.Status);
        Assert.Equal(passedOn, _rig.Check?.Attributes.Request.Http.RawBody.Length);
        Assert.Equal(passedOn, _rig.Delivery?.Request.Body.Length);
    }

    [Fact]
    public async Task SignedBody_ThatTheCheckDidNotSee_IsNotForwardedAfterAReload()
    {
        var withIam = _rig.Settings;
        _rig.Settings = withIam with { MaxBodyBytes = null };
        _rig.Answer = () =>
        {
            _rig.Settings = withIam;
            return Allow("books@http://127.0.0.1:1");
        };

        await AssertNotForwarded(503, ["POST /signed HTTP/1.1", Host, Signed, "Content-Length: 1"], "a");
    }

    [Fact]
    public async Task Allow_ForAnAddressThatTheProxyDoesNotHave_DoesNotGoByName()
    {
        _rig.Answer = () => Allow("books@http://127.0.0.1:3");

        await AssertNotForwarded(503, ["GET / HTTP/1.1", Host]);
    }

    [Fact]
    public async Task Allow_FromBeforeAReload_ReachesTheBackendThatItNames()
    {
        _rig.Answer = () =>
        {
            _rig.ChangeBackend("books", backend => backend with { Id = "moved", Address = backend.Address with { Port = Ports.Closed } });
            return Allow("books@http://127.0.0.1:1");
        };

        Assert.Equal(200, (await _rig.Send(["GET / HTTP/1.1", Host])).Status);
    }

    [Fact]
    public async Task Denial_WithoutAResponse_Is403()
    {
        _rig.Answer = () => Task.FromResult(new CheckResponse { Status = new() { Code = 16 }, OkResponse = new() });

        await AssertNotForwarded(403, ["GET / HTTP/1.1", Host]);
    }

    [Fact]
    public async Task TlsBackend_IsVerifiedByItsAddress_NotByTheClientsHost()
    {
        _rig.Answer = () => Allow("secure@https://127.0.0.1:2");

        await AssertNotForwarded(503, ["GET / HTTP/1.1", "Host: localhost"]);
        Assert.Contains("failed the TLS handshake", Assert.Single(_rig.Results).Failure);
    }

    [Fact]
    public async Task Handshake_ThatYarpWouldTurnIntoAnotherRequest_IsRefused()
    {
        await AssertNotForwarded(400, ["DELETE / HTTP/1.1", .. Handshake]);
        await AssertNotForwarded(400, ["GET / HTTP/1.1", .. Handshake, "Content-Length: 1"], "a");
        await AssertNotForwarded(403, ["GET / HTTP/1.1", Host, "Upgrade: SPDY/3.1", "Connection: Upgrade"]);
        Assert.Null(_rig.Check);
    }

    [Fact]
    public async Task WebSocket_CarriesBytesBothWays_AndOutlivesTheTimeout()
    {
        var stream = await _rig.Connect();
        await WireMessage.Write(stream, ["GET / HTTP/1.1", .. Handshake]);
        Assert.Equal(101, (await WireMessage.Read(stream)).Status);

        _rig.Clock.Advance(TimeSpan.FromMinutes(1));
        await WireMessage.Write(stream, ["ping"]);

        Assert.Equal("ping", await WireMessage.ReadText(stream, 4));
    }

    [Fact]
    public async Task Http2Backend_GetsHttp2_AndItsTrailersReachTheClient()
    {
        await using var server = await LoopbackServer.Start(
            http =>
            {
                http.Response.AppendTrailer("grpc-status", "0");
                return http.Response.WriteAsync(http.Request.Protocol);
            },
            listen: options => options.Protocols = HttpProtocols.Http2);
        var port = new Uri(server.Url).Port;
        _rig.ChangeBackend("books", books => books with { Protocol = BackendProtocol.Http2, Address = books.Address with { Port = port } });
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false })
        {
            DefaultRequestVersion = HttpVersion.Version20,
            DefaultVersionPolicy = HttpVersionPolicy.RequestVersionExact,
        };

        using var reply = await client.GetAsync($"http://127.0.0.1:{_rig.Port}/");

        Assert.Equal("HTTP/2", await reply.Content.ReadAsStringAsync());
        Assert.Equal(["0"], reply.TrailingHeaders.GetValues("grpc-status"));
    }

    private static Task<CheckResponse> Allow(string backend) => Task.FromResult(new CheckResponse
    {
        Status = new(),
        OkResponse = new() { HeadersToRemove = { "x-auth-principal" } },
        DynamicMetadata = new Struct
        {
            Fields = { ["backend"] = Value.ForString(backend), ["integration"] = Value.ForString("books") },
        }.ToByteString(),
    });

    private async Task AssertNotForwarded(int status, string[] lines, string body = "")
    {
        Assert.Equal(status, (await _rig.Send(lines, body)).Status);
        Assert.Null(_rig.Delivery);
    }
}

using System.Security.Cryptography.X509Certificates;
using ExtAuthz.EndToEnd.Lambda;

namespace ExtAuthz.EndToEnd.Wire;

/// <summary>The checks that Envoy made with mutual TLS, tracing, signed bodies and WebSockets.</summary>
public sealed class EdgeReplayTests(EdgeReplayTests.Fixture fixture) : IClassFixture<EdgeReplayTests.Fixture>
{
    private const string WithCertificate = "client certificate, trace context, TLS backend";

    // No recorded signature is a real one.
    private static readonly Dictionary<string, (int, string?)> Expected = new()
    {
        [WithCertificate] = (200, "GET /partner/{proxy+}"),
        ["no $default"] = (404, null),
        ["signed, with a binary body"] = (403, "ANY /signed/{proxy+}"),
        ["signed, with no body"] = (403, "ANY /signed/{proxy+}"),
        ["signed, HTTP/2, a body of unstated length"] = (403, "ANY /signed/{proxy+}"),
        ["presigned, HTTP/2, a body of unstated length"] = (403, "ANY /signed/{proxy+}"),
        ["trap: an unseen body of unstated length"] = (403, "ANY /signed/{proxy+}"),
        ["unsigned, with a body and a forged marker"] = (403, "ANY /signed/{proxy+}"),
        ["WebSocket"] = (200, "$connect"),
        ["presigned WebSocket"] = (401, "$connect"),
        ["WebSocket refused"] = (401, "$connect"),
        ["WebSocket over HTTP/2"] = (401, "$connect"),
    };

    public static TheoryData<string> Cases => [.. Recording.All.Where(one => one.IsEdge).Select(one => one.Name)];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task RecordedCheck_GetsItsRouteAndStatus(string name)
    {
        var recording = Recording.Named(name);

        var answer = await recording.Replay(fixture.Service);

        Assert.Equal(Expected[name], (answer.Status, answer.Route));
        if (answer.Allowed)
        {
            var cluster = name == WithCertificate ? "integration.partner" : "integration.books";
            Assert.Equal((cluster, cluster), (recording.ClusterFor(answer), recording.ClusterInFirstReleaseFor(answer)));
        }
    }

    [Fact]
    public async Task SignatureThatEnvoyWouldNotBufferFor_IsNoSignature()
    {
        var answer = await Recording.Named("trap: an unseen body of unstated length").Replay(fixture.Service);

        Assert.Equal((403, "missing_identity"), answer.Outcome);
    }

    [Fact]
    public async Task LargestBodyThatEnvoyBuffers_GetsADecision()
    {
        var answer = await fixture.Service.Check(Request.Post("/signed/a") with { Body = new byte[10_000_000] });

        Assert.Equal((403, "missing_identity"), answer.Outcome);
    }

    [Fact]
    public async Task Span_IsAChildOfEnvoys_NotOfTheClients()
    {
        await Recording.Named(WithCertificate).Replay(fixture.Service);

        var span = await fixture.Service.Collector.WaitForSpan("extauthz.check", span => span["url.path"] == "/partner/a");
        Assert.Equal(("0af7651916cd43dd8448eb211c80319c", "23d2809526c4f0af"), (span.TraceId, span.ParentId));
    }

    [Fact]
    public async Task ClientCertificate_ReachesTheFunction()
    {
        await Recording.Named(WithCertificate).Replay(fixture.Service);

        var certificate = fixture.Stub.Requests[^1].Json["requestContext"]!["authentication"]!["clientCert"]!.AsObject();
        using var parsed = X509Certificate2.CreateFromPem((string)certificate["clientCertPem"]!);
        Assert.Equal("41D7D682DBA725AE83853DA14AC7EC4437E7D70B", parsed.SerialNumber);
        certificate.Remove("clientCertPem");
        Events.AssertEqual(
            """
            {
              "subjectDN": "C=US,O=Example\\, Inc.,CN=reports",
              "issuerDN": "CN=Example CA",
              "serialNumber": "375897746879099558393198278672654143571874010891",
              "validity": {"notBefore": "Dec 23 01:55:51 2026 GMT", "notAfter": "Dec 20 01:55:51 2036 GMT"}
            }
            """,
            certificate);
    }

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            integrations:
              books: {url: "http://127.0.0.1:8081"}
              partner: {url: "https://localhost:8444"}
            authorizers:
              custom: {type: lambda, url: "{{Stub.Url}}", identitySource: $request.querystring.token, resultTtl: 0}
              aws:
                type: iam
                principals:
                  - {arn: "arn:aws:iam::123456789012:user/reports", accessKeyId: AKIDEXAMPLE, secretAccessKey: example}
            defaults: {authorizer: custom, integration: books}
            routes:
              GET /partner/{proxy+}: {integration: partner}
              ANY /signed/{proxy+}: {authorizer: aws, grantInvoke: "arn:aws:iam::123456789012:user/reports"}
              $connect:
            """;

        // A recorded call has a deadline, which a first call could spend on compiling when the machine is busy.
        public override async ValueTask InitializeAsync()
        {
            await base.InitializeAsync();
            Stub.Reply(Answers.Allow());
            await Service.Check("GET /partner/first?token=1");
        }
    }
}

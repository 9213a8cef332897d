using System.Text;
using System.Text.Json.Nodes;
using Envoy.Service.Auth.V3;
using Google.Protobuf;
using Google.Protobuf.WellKnownTypes;

namespace ExtAuthz.EndToEnd.Wire;

/// <summary>Other tests trust <see cref="Request"/> and <see cref="Answer"/> to act as Envoy. These hold them to the recording.</summary>
public sealed class EnvoyModelTests
{
    // Envoy's router writes these after the check.
    private static readonly string[] RoutersOwn =
        ["host", "x-envoy-expected-rq-timeout-ms", "x-envoy-original-host", "x-forwarded-host", "traceparent", "tracestate"];

    private static readonly string[] BodyFraming = ["content-length", "transfer-encoding", "x-envoy-auth-partial-body"];

    public static TheoryData<string> Forwarded => [.. Recording.All.Where(one => one.Json["backend"] is not null).Select(one => one.Name)];

    public static TheoryData<string> Denied =>
        [.. Recording.All.Where(one => (one.Json["answer"] as JsonObject)?["denied_response"] is not null).Select(one => one.Name)];

    [Theory]
    [MemberData(nameof(Forwarded))]
    public void Allow_GivesWhatTheBackendGot(string name)
    {
        var recording = Recording.Named(name);
        var backend = recording.Json["backend"]!;
        var method = recording.Check.Attributes.Request.Http.Method.ToStringUtf8();

        var answer = AnswerOf(recording);
        var model = answer.Backend;

        // Envoy routes again only after an edit, and otherwise stays on `$default`.
        var cluster = model.Integration is null ? "integration.legacy" : recording.ClusterFor(answer);
        Assert.Equal((string?)backend["name"] == "bridge" ? "functions" : $"integration.{backend["name"]}", cluster);
        Assert.Equal(Utf8View((string)backend["line"]!), $"{method} {model.Target}");
        Assert.Equal(Comparable(Recording.Headers(backend["headers"])), Comparable(model.Headers));
    }

    [Theory]
    [MemberData(nameof(Denied))]
    public void Denial_GivesWhatTheClientGot(string name)
    {
        var recording = Recording.Named(name);
        var reply = recording.Json["reply"]!;
        var headers = Recording.Headers(reply["headers"]);

        var model = AnswerOf(recording);

        Assert.False(model.Allowed);
        if (headers["grpc-status"] is { } grpcStatus)
        {
            // A gRPC client gets the refusal in gRPC's terms.
            Assert.Equal((401, "16", model.Body), (model.Status, grpcStatus, headers["grpc-message"]));
            return;
        }

        Assert.Equal(((int)reply["status"]!, Utf8View((string)reply["body"]!).TrimEnd()), (model.Status, model.Body));
        Assert.All(model.Headers, header => Assert.Equal(header.Value, headers[header.Name]));
    }

    [Fact]
    public void LineBreakInAValue_Is500()
    {
        var recording = Recording.Named("trap: a line break in a value");

        Assert.Equal((int)recording.Json["reply"]!["status"]!, AnswerOf(recording).Status);
    }

    [Fact]
    public void ResponseHeaders_ReplaceOrJoinTheBackends()
    {
        var recording = Recording.Named("response headers");
        var reply = Recording.Headers(recording.Json["reply"]!["headers"]);

        var model = new HeaderList([("vary", "accept-encoding"), ("access-control-allow-origin", "*")])
            .Apply(AnswerOf(recording).Response.OkResponse.ResponseHeadersToAdd);

        Assert.All(model, header => Assert.Equal(reply[header.Name], model[header.Name]));
    }

    [Theory]
    [InlineData("allow", true)]
    [InlineData("allow, as a map", false)]
    public void Request_MakesTheCheckThatEnvoyMade(string name, bool raw)
    {
        var recorded = Recording.Named(name).Check;
        var request = Request.Get("/books/1?token=SECRET").Bearer("a.b.c").Header("User-Agent", "curl/8").Header("Accept", "*/*");

        var made = (request with { RawHeaders = raw, RequestId = HeaderList.Of(recorded)["x-request-id"]! }).ToCheck();

        Assert.Equal(Parts(recorded), Parts(made));
        Assert.Equal(HeaderList.Of(recorded).Order(), HeaderList.Of(made).Order());
    }

    private static string Parts(CheckRequest check)
    {
        var (http, source) = (check.Attributes.Request.Http, check.Attributes.Source.Address.SocketAddress);
        var line = $"{http.Method.ToStringUtf8()} {http.Host.ToStringUtf8()} {http.Path.ToStringUtf8()} {http.Protocol}";
        return $"{line} from {source.Address}, as a map: {http.HeaderMap is null}";
    }

    private static IEnumerable<(string, string)> Comparable(HeaderList headers) => headers.Remove([.. RoutersOwn, .. BodyFraming]).Order();

    // The recording shows bytes as Latin-1.
    private static string Utf8View(string text) => Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(text));

    // The script wrote wrappers and structs field by field, which protobuf's JSON form does not.
    private static Answer AnswerOf(Recording recording)
    {
        var json = recording.Json["answer"]!.DeepClone().AsObject();
        var metadata = new Struct();
        json.Remove("dynamic_metadata", out var written);
        foreach (var (key, value) in written?["fields"]!.AsObject() ?? [])
        {
            metadata.Fields[key] = Value.ForString((string)value!["stringValue"]!);
        }

        var text = json.ToJsonString().Replace("""{"value":false}""", "false").Replace("""{"value":true}""", "true");
        var response = CheckResponse.Parser.ParseJson(text);
        response.DynamicMetadata = metadata.ToByteString();
        return new Answer(recording.Check, response);
    }
}

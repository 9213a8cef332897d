using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.StandIn;

/// <summary>All that the service, the backend and the client saw of one request, as lines that can be compared.</summary>
internal static partial class Observations
{
    public static List<string> WithEnvoy(JsonNode recording)
    {
        List<string> lines = [];
        if (recording["check"] is { } check)
        {
            lines.AddRange(Lines("check", $"{check["method"]} {check["path"]}", Strings(check["headers"]), (string?)check["body"]));
        }

        if (recording["backend"] is { } backend)
        {
            var nameAndLine = $"{backend["name"]} {backend["line"]}";
            lines.AddRange(Lines("backend", nameAndLine, Strings(backend["headers"]), $"{backend["bodyBytes"]}"));
        }

        var reply = recording["reply"]!;
        lines.AddRange(Lines("client", $"{reply["status"]}", Strings(reply["headers"]), (string?)reply["body"]));

        // `dev` has no TLS, and names itself.
        return lines.ConvertAll(line => Https().Replace(line, "http").Replace("client server: envoy", "client server: extauthz-dev"));
    }

    public static List<string> WithStandIn(StandInRig rig, WireMessage reply)
    {
        List<string> lines = [];
        if (rig.Check?.Attributes.Request.Http is { } check)
        {
            var headers = check.HeaderMap.Headers
                .Select(header => $"{header.Key.ToStringUtf8()}: {header.RawValue.ToString(Encoding.Latin1)}");
            var requestLine = $"{check.Method.ToStringUtf8()} {check.Path.ToStringUtf8()}";
            lines.AddRange(Lines("check", requestLine, headers, check.RawBody.ToString(Encoding.Latin1)));
        }

        if (rig.Delivery is var (name, request))
        {
            var headers = request.Headers.Select(line => line.Replace($"localhost:{rig.Backends[name].Port}", "localhost:8444"));
            lines.AddRange(Lines("backend", $"{name} {request.StartLine.Replace(" HTTP/1.1", "")}", headers, $"{request.Body.Length}"));
        }

        lines.AddRange(Lines("client", $"{reply.Status}", reply.Headers, reply.Body));
        return lines;
    }

    private static IEnumerable<string> Strings(JsonNode? array) => array!.AsArray().GetValues<string>();

    private static IEnumerable<string> Lines(string observer, string first, IEnumerable<string> headers, string? body)
    {
        var withoutDate = headers.Where(line => !line.StartsWith("date: ", StringComparison.Ordinal));
        string[] lines = [first, .. withoutDate, $"body {body}".TrimEnd(' ')];
        return lines.Select(line => $"{observer} {Mask(line)}");
    }

    private static string Mask(string line) =>
        line.Equals("connection: upgrade", StringComparison.OrdinalIgnoreCase) ? "connection: upgrade" : RandomValue().Replace(line, "*");

    // The one trace id that a recorded client sent must come through.
    [GeneratedRegex(@"(?<=^(x-request-id|x-envoy-upstream-service-time|sec-websocket-key): ).+"
        + @"|(?<=^traceparent: 00-)(?!0af7651916cd43dd)\w{32}|(?<=^traceparent: 00-\w{32}-)\w{16}")]
    private static partial Regex RandomValue();

    [GeneratedRegex("(?<=(:scheme|x-forwarded-proto): )https$")]
    private static partial Regex Https();
}

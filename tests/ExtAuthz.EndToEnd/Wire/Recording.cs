using System.Text.Json.Nodes;
using Envoy.Service.Auth.V3;

namespace ExtAuthz.EndToEnd.Wire;

/// <summary>
/// One request of <c>recorded.json</c>, which went through Envoy 1.40.2. The check service there was a script with fixed answers,
/// so a case shows what Envoy sends and what it does with an answer, not what ExtAuthz should answer.
/// </summary>
internal sealed record Recording(JsonNode Json)
{
    /// <summary>The cases that reached the check service.</summary>
    public static IReadOnlyList<Recording> All { get; } =
    [
        .. JsonNode.Parse(Repository.Read("tests/ExtAuthz.EndToEnd/Wire/recorded.json"))!.AsArray()
            .Where(json => json!["checkRequest"] is not null)
            .Select(json => new Recording(json!)),
    ];

    public bool IsEdge => (string?)Json["config"] == "edge";

    public string Name => (string?)Json["config"] is "edge" or "sidecar" ? $"{Json["name"]}" : $"{Json["name"]}, as a map";

    public CheckRequest Check => CheckRequest.Parser.ParseFrom(Message);

    private byte[] Message => Convert.FromBase64String((string)Json["checkRequest"]!);

    public static Recording Named(string name) => All.Single(recording => recording.Name == name);

    public static HeaderList Headers(JsonNode? lines) =>
        new(lines!.AsArray().Select(line => ((string)line!).Split(": ", 2)).Select(parts => (parts[0], parts[1])));

    /// <summary>Where the Envoy config of this recording sends a request with this allow.</summary>
    public string? ClusterFor(Answer answer) => ClusterIn("tests/ExtAuthz.EndToEnd/EnvoyConfig/Reference", answer);

    /// <summary>The same, for the Envoy config that release 0.1.0 wrote from the same file.</summary>
    public string? ClusterInFirstReleaseFor(Answer answer) => ClusterIn("tests/releases/0.1.0/envoy", answer);

    /// <summary>Sends Envoy's own bytes under Envoy's own call headers, with no gRPC library in between.</summary>
    public async Task<Answer> Replay(Service service)
    {
        service.Secrets.Remember(Check);
        return new Answer(Check, await RawCall.Send(service, Headers(Json["call"]), RawCall.Frame(Message)));
    }

    private string? ClusterIn(string folder, Answer answer)
    {
        var file = IsEdge ? "edge.envoy.yaml" : "sidecar.envoy.yaml";
        return EnvoyRoutes.ClusterFor(EnvoyRoutes.InBootstrap(YamlJson.Load($"{folder}/{file}")), answer.Metadata);
    }
}

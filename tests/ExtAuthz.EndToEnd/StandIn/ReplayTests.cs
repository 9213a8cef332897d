using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Envoy.Service.Auth.V3;

namespace ExtAuthz.EndToEnd.StandIn;

/// <summary>Sends every request that was recorded behind Envoy through the stand-in, with the answer that Envoy got.</summary>
public sealed class ReplayTests
{
    private const string WithHeaderMap = "sidecar without encode_raw_headers";

    private static readonly JsonArray Recordings = JsonNode.Parse(Repository.Read("tests/ExtAuthz.EndToEnd/Wire/recorded.json"))!.AsArray();

    // What only Envoy showed has `-`, and what only the stand-in shows has `+`. A bare `- check` means that there was no check.
    private static readonly Dictionary<string, string[]> Differences = new()
    {
        ["path /books/%00"] = ["- check", "- client server: extauthz-dev"],
        ["never checked: raw UTF-8 in the target"] =
        [
            "- client content-length: 26", "- client content-type: application/json", "- client server: extauthz-dev",
            "- client body {\"message\":\"Bad Request\"}\n", "+ client content-length: 0", "+ client body",
        ],
        ["never checked: CONNECT"] =
        [
            "- client 404", "- client content-length: 24", "- client content-type: application/json", "- client server: extauthz-dev",
            "- client body {\"message\":\"Not Found\"}\n", "+ client 400", "+ client content-length: 0", "+ client body",
        ],

        // The client's two headers are from the test's backend. The recorded one left them out for this request.
        ["trap: HTTP/2, a lower-case method"] =
        [
            "- backend books get /books/1", "- backend content-length: 0", "+ backend books GET /books/1",
            "+ client access-control-allow-origin: *", "+ client vary: accept-encoding",
        ],
        ["trap: HTTP/2, a raw byte in the path"] =
        [
            "- check", "- backend", "- client 200", "- client content-length: 2", "- client x-envoy-upstream-service-time: *",
            "- client body ok", "+ client 400", "+ client content-type: application/json", "+ client content-length: 26",
            "+ client body {\"message\":\"Bad Request\"}\n",
        ],
        ["a gRPC client is refused"] = ["+ client content-length: 0"],
        ["WebSocket"] = ["- backend connection: keep-alive, Upgrade", "+ backend connection: upgrade"],
        ["presigned WebSocket"] = ["- backend connection: keep-alive, Upgrade", "+ backend connection: upgrade"],
        ["WebSocket over HTTP/2"] = ["- client sec-websocket-accept: gH2cR3x4MfGXKljgIwL3fMYv0sY=", "+ backend sec-websocket-key: *"],
    };

    public static TheoryData<string, string> Cases => [.. Recordings.Select(each => ((string)each!["config"]!, (string)each["name"]!))];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task ServiceBackendAndClient_SeeWhatTheySawWithEnvoy_OrTheDifferenceIsListed(string config, string name)
    {
        var recording = Recordings.Single(each => (string?)each!["config"] == config && (string?)each["name"] == name)!;
        var reference = config == "edge" ? "edge" : "sidecar";
        var path = $"tests/ExtAuthz.EndToEnd/EnvoyConfig/Reference/{reference}.extauthz.yaml";
        await using var rig = await StandInRig.Start(Repository.Read(path));
        Arrange(rig, recording);

        var reply = await Send(rig, recording);

        var expected = Observations.WithEnvoy(recording);
        var actual = Observations.WithStandIn(rig, reply);
        var missing = Subtract(expected, actual).Select(line => ShortenIfUnreached(line, actual)).Distinct().Select(line => "- " + line);
        var extra = Subtract(actual, expected).Select(line => "+ " + line);
        var differences = missing.Concat(extra).Where(line => config != WithHeaderMap || line.Split(' ')[1] != "check").ToList();
        Assert.True(differences.Order().SequenceEqual(Differences.GetValueOrDefault(name, []).Order()), string.Join('\n', differences));
    }

    [Fact]
    public void Docs_ListExactlyTheseDifferences()
    {
        var section = Repository.Read("docs/dev.md").Split("| Recorded request |")[1].Split("\n\n")[0];
        var firstCells = section.Split('\n').Skip(2).Select(row => row.Split('|')[1]);

        var listed = firstCells.SelectMany(cell => Regex.Matches(cell, "`([^`]+)`").Select(match => match.Groups[1].Value));

        Assert.Equal(Differences.Keys.Order(), listed.Order());
        Assert.Contains($"{Recordings.Count} requests", Repository.Read("docs/dev.md"));
    }

    private static void Arrange(StandInRig rig, JsonNode recording)
    {
        if ((string?)recording["config"] == "edge")
        {
            rig.EnableTracing();
        }

        if ((string?)recording["name"] == "integration down")
        {
            rig.ChangeBackend("legacy", backend => backend with { Address = backend.Address with { Port = Ports.Closed } });
        }

        if ((string?)recording["name"] == "service down")
        {
            rig.Answer = null;
        }
        else if (recording["answer"] is JsonObject answer)
        {
            rig.Answer = () => Task.FromResult(RecordedAnswers.Read(answer));
        }
        else if ((string?)recording["answer"] == "none in time")
        {
            rig.Answer = () =>
            {
                rig.Clock.Advance(rig.Settings.CheckTimeout);
                return new TaskCompletionSource<CheckResponse>().Task;
            };
        }
    }

    private static async Task<WireMessage> Send(StandInRig rig, JsonNode recording)
    {
        var body = (string?)recording["clientBody"];
        if (recording["client"] is JsonArray lines)
        {
            return await rig.Send(lines.GetValues<string>(), body ?? "");
        }

        List<(string Name, string Value)> headers = [(":method", "GET"), (":scheme", "http"), (":authority", "api.example")];
        foreach (var (name, value) in recording["client"]!.AsObject())
        {
            var values = value is JsonArray array ? array.GetValues<string>() : [(string)value!];
            headers.RemoveAll(header => header.Name == name);
            headers.AddRange(values.Select(each => (name, each)));
        }

        return await RawHttp2.Send(await rig.Connect(), headers, body);
    }

    private static string ShortenIfUnreached(string line, List<string> actual)
    {
        var observer = line.Split(' ')[0];
        return actual.Exists(other => other.StartsWith(observer, StringComparison.Ordinal)) ? line : observer;
    }

    // Unlike Except, this notices a line that is there twice.
    private static List<string> Subtract(List<string> lines, List<string> others)
    {
        List<string> rest = [.. lines];
        others.ForEach(line => rest.Remove(line));
        return rest;
    }
}

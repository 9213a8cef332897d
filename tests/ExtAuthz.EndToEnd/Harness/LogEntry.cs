using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>One line of the service's log. Fields read as text: <c>401</c>, <c>true</c>.</summary>
internal sealed class LogEntry(string line)
{
    public JsonObject Json { get; } = JsonNode.Parse(line)!.AsObject();

    public string? Event => this["event"];

    public string? this[string field] => Json[field]?.ToString();

    public override string ToString() => line;
}

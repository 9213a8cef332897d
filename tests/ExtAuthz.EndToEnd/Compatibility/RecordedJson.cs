using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Compatibility;

/// <summary>Compares today's <c>--json</c> output with a release's. Today's may have more members and more steps.</summary>
internal static class RecordedJson
{
    // Wording for people, and random ids: only the type of these is promised.
    private static readonly string[] FreeText = ["detail", "text", "apigw-requestid", "x-amzn-requestid", "x-amz-apigw-id"];

    /// <summary>One line for each recorded value that is missing or different.</summary>
    public static List<string> Differences(JsonNode? recorded, JsonNode? actual) => [.. Compare(recorded, actual, "$")];

    private static IEnumerable<string> Compare(JsonNode? recorded, JsonNode? actual, string path)
    {
        if (recorded is JsonObject recordedObject && actual is JsonObject actualObject)
        {
            return recordedObject.SelectMany(member => CompareMember(member.Key, member.Value, actualObject, $"{path}.{member.Key}"));
        }

        if (recorded is JsonArray recordedItems && actual is JsonArray actualItems)
        {
            if (path == "$.steps")
            {
                return CompareSteps(recordedItems, actualItems);
            }

            if (recordedItems.Count == actualItems.Count)
            {
                return recordedItems.SelectMany((item, index) => Compare(item, actualItems[index], $"{path}[{index}]"));
            }
        }

        return JsonNode.DeepEquals(recorded, actual) ? [] : [$"{path}: was {Show(recorded)}, is {Show(actual)}"];
    }

    private static IEnumerable<string> CompareMember(string name, JsonNode? recorded, JsonObject parent, string path)
    {
        if (!parent.TryGetPropertyValue(name, out var actual))
        {
            return [$"{path}: is missing"];
        }

        if (FreeText.Contains(name) && recorded?.GetValueKind() == actual?.GetValueKind())
        {
            return [];
        }

        return Compare(recorded, actual, path);
    }

    /// <summary>The recorded steps must appear in the same order.</summary>
    private static IEnumerable<string> CompareSteps(JsonArray recorded, JsonArray actual)
    {
        var remaining = actual.ToList();
        foreach (var step in recorded)
        {
            var index = remaining.FindIndex(candidate => !Compare(step, candidate, "step").Any());
            if (index < 0)
            {
                yield return $"$.steps: {Show(step)} is missing or out of order";
            }

            remaining.RemoveRange(0, index + 1);
        }
    }

    private static string Show(JsonNode? node) => node?.ToJsonString() ?? "null";
}

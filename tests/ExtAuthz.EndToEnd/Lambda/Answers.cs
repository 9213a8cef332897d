using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Lambda;

/// <summary>What a function might answer, as JSON text.</summary>
internal static class Answers
{
    public const string Yes = """{"isAuthorized": true}""";
    public const string No = """{"isAuthorized": false}""";
    public const string Unauthorized = """{"errorMessage": "Unauthorized"}""";

    /// <summary>One that no cache has seen.</summary>
    public static string NewToken() => $"T{Guid.NewGuid():N}";

    public static string Allow(string resource = "*", string? context = null) => Policy("Allow", resource, context);

    public static string Deny() => Policy("Deny", "*", null);

    /// <summary>The answer with one member set to this JSON, or removed.</summary>
    public static string With(string answer, string member, string? json)
    {
        var changed = JsonNode.Parse(answer)!.AsObject();
        changed.Remove(member);
        if (json is not null)
        {
            changed[member] = JsonNode.Parse(json);
        }

        return changed.ToJsonString();
    }

    private static string Policy(string effect, string resource, string? context) => With(
        $$"""
        {
          "principalId": "alice",
          "policyDocument": {
            "Version": "2012-10-17",
            "Statement": [{"Effect": "{{effect}}", "Action": "execute-api:Invoke", "Resource": "{{resource}}"}]
          }
        }
        """,
        "context",
        context);
}

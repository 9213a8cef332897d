using System.Text.Json;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Settings;

/// <summary>Settings that hold a JSON document of someone else's format: a policy, claims, a function's answer.</summary>
internal static partial class SettingJson
{
    private const string DenyEverything = """{"Statement": {"Effect": "Deny", "Action": "*", "Resource": "*"}}""";

    /// <summary>A mapping, or JSON text such as <c>${file:policy.json}</c> gives.</summary>
    /// <param name="setting">The document.</param>
    /// <param name="typed">Whether unquoted numbers and booleans keep their type. Otherwise they are strings, as IAM reads them.</param>
    public static JsonElement? JsonObject(this Setting setting, bool typed)
    {
        if (setting.Node is MappingNode)
        {
            return JsonText.Build(writer => Write(writer, setting, typed, depth: 0));
        }

        return setting.Parse<JsonElement?>(text =>
        {
            if (!JsonText.TryParseObject(System.Text.Encoding.UTF8.GetBytes(text), out var json))
            {
                throw new SyntaxException($"{setting.QuotedName} is neither a mapping nor the text of a JSON object", "correct it");
            }

            return json;
        });
    }

    public static PolicyDocument? Policy(this Setting setting, Func<JsonElement, PolicyDocument> parse)
    {
        try
        {
            if (setting.JsonObject(typed: false) is not { } json)
            {
                return null;
            }

            var policy = parse(json);
            if ((setting.FindFlaw(hasOwnVariables: true) ?? FindFlaw(json)) is { } flaw)
            {
                setting.Warn($"{setting.QuotedName} {flaw.Cause}, so it denies every request", flaw.Fix);
                return PolicyDocument.ParseIdentity(JsonElement.Parse(DenyEverything));
            }

            if (policy is { UnknownKeys: [_, ..] keys })
            {
                setting.Warn(
                    $"no request here has the condition keys {SafeText.QuoteAll(keys)}, so they always count as absent",
                    "check that the policy still means what it should");
            }

            return policy?.At(setting.Position);
        }
        catch (PolicyException error)
        {
            if (!setting.IsIncomplete)
            {
                setting.Error($"{setting.QuotedName} cannot be evaluated: {error.Message}", "correct the policy");
            }

            return null;
        }
    }

    // For a policy that came whole from a file, which some other tool should have rendered.
    private static PlaceholderFlaw? FindFlaw(JsonElement json)
    {
        if (json.ValueKind == JsonValueKind.String)
        {
            return PlaceholderFlaw.InWritten(json.GetString()!, hasOwnVariables: true);
        }

        IEnumerable<JsonElement> children = json.ValueKind switch
        {
            JsonValueKind.Object => json.EnumerateObject().Select(member => member.Value),
            JsonValueKind.Array => json.EnumerateArray(),
            _ => [],
        };
        return children.Select(FindFlaw).FirstOrDefault(flaw => flaw is not null);
    }

    private static void Write(Utf8JsonWriter writer, Setting setting, bool typed, int depth)
    {
        switch (setting.Node)
        {
            case MappingNode or SequenceNode when depth == JsonText.MaxDepth:
                setting.Error($"{setting.QuotedName} nests deeper than {JsonText.MaxDepth} levels", "flatten it");
                writer.WriteNullValue();
                break;
            case MappingNode:
                writer.WriteStartObject();
                foreach (var (_, value) in setting.Entries())
                {
                    writer.WritePropertyName(value.Name);
                    Write(writer, value, typed, depth + 1);
                }

                writer.WriteEndObject();
                break;
            case SequenceNode:
                writer.WriteStartArray();
                setting.WrittenItems().ForEach(item => Write(writer, item, typed, depth + 1));
                writer.WriteEndArray();
                break;
            case ScalarNode { IsPlain: true } scalar when typed && Literal().IsMatch(scalar.Text):
                writer.WriteRawValue(scalar.Text.ToLowerInvariant());
                break;
            default:
                writer.WriteStringValue(setting.Node.IsNull ? null : setting.Text(mayBeEmpty: true));
                break;
        }
    }

    [GeneratedRegex(@"\A(true|True|TRUE|false|False|FALSE|-?(0|[1-9][0-9]*)(\.[0-9]+)?)\z")]
    private static partial Regex Literal();
}

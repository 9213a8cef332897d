using System.Text.Json;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.Settings;

/// <summary>Settings that hold a JSON document of someone else's format: a policy, claims, a function's answer.</summary>
internal static partial class SettingJson
{
    /// <summary>A mapping, or JSON text such as <c>${file:policy.json}</c> gives.</summary>
    /// <param name="setting">The document.</param>
    /// <param name="typed">Whether unquoted numbers and booleans keep their type. Otherwise they are strings, as IAM reads them.</param>
    public static JsonElement? JsonObject(this Setting setting, bool typed) => setting.Node is MappingNode
        ? JsonText.Build(writer => Write(writer, setting, typed, depth: 0))
        : setting.Parse<JsonElement?>(text => JsonText.TryParseObject(System.Text.Encoding.UTF8.GetBytes(text), out var json)
            ? json
            : throw new SyntaxException($"{setting.QuotedName} is neither a mapping nor the text of a JSON object", "correct it"));

    public static PolicyDocument? Policy(this Setting setting, Func<JsonElement, PolicyDocument> parse)
    {
        try
        {
            var policy = setting.JsonObject(typed: false) is { } json ? parse(json) : null;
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
                setting.Items().ForEach(item => Write(writer, item, typed, depth + 1));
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

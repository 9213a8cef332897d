using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Settings;

/// <summary>Errors for a value of the wrong shape. Each names the slip in YAML that most often causes it.</summary>
internal static class ShapeErrors
{
    public static void ReportNotText(Setting setting)
    {
        if (setting.Node.IsNull)
        {
            setting.Error($"{setting.QuotedName} has no value", "give it one, or remove it");
        }
        else if (setting.Node is MappingNode { Entries.Count: 1 } pair && pair.Entries[0].Value is ScalarNode { IsNull: false })
        {
            setting.Error(
                $"{setting.QuotedName} takes plain text here, but a space after a colon makes YAML read a mapping",
                "remove the space, as in `write:books`, or put the value in quotes");
        }
        else
        {
            setting.Error(
                $"{setting.QuotedName} takes plain text here, not a list or a mapping",
                "write one value, in quotes if it holds brackets, braces or `: `");
        }
    }

    /// <param name="owner">Holds text or a list.</param>
    /// <param name="keys">The keys that its mapping could have, the main one first.</param>
    public static void ReportNotSection(Setting owner, string[] keys)
    {
        if (keys.Contains(owner.Name))
        {
            ReportIndentedTooLittle(owner);
        }
        else if (owner.Node is ScalarNode { Text: var text } && !RunsIntoValue(text, keys) && keys[0] != "version")
        {
            owner.Error($"{owner.QuotedName} must be a mapping, not one value", $"write it like `{{{keys[0]}: VALUE}}`");
        }
        else
        {
            owner.Error($"{owner.QuotedName} must be a mapping", "write `key: value` pairs, with a space after each colon");
        }
    }

    public static void ReportIndentedTooLittle(Setting setting) => setting.Error(
        $"{setting.QuotedName} is a setting, but it is indented only as far as the entry that it belongs to", "indent it further");

    /// <summary>YAML reads <c>{value:abc}</c> as one key.</summary>
    public static bool RunsIntoValue(string text, string[] keys) => FirstWord(text) is var word && word != text && keys.Contains(word);

    public static string FirstWord(string text) => text.Split([':', '=', ' '], 2)[0];
}

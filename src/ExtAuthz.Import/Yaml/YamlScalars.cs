using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Yaml;

/// <summary>Quotes text for the config. This is the only place that writes a <c>${env:NAME}</c>.</summary>
internal sealed partial class YamlScalars(DeploymentValues values)
{
    /// <summary>The values that the user must still supply, each with the first setting that uses it.</summary>
    public OrderedDictionary<UnknownValue, string> MissingValues { get; } = [];

    public string FormatText(string text, string[] settingPath, bool inFlow)
    {
        var result = new StringBuilder();
        foreach (var (literal, unknown) in values.Split(values.SubstituteGiven(text)))
        {
            result.Append(Placeholders.Escape(literal));
            if (unknown is not null)
            {
                // The loader reads dollar signs right before a placeholder in pairs.
                var trailingDollars = literal.Length - literal.TrimEnd('$').Length;
                result.Append('$', trailingDollars);
                result.Append(PlaceholderFor(unknown, settingPath));
            }
        }

        return Quote(result.ToString(), inFlow);
    }

    public string FormatExpression(string expression, string[] settingPath, bool inFlow)
    {
        var result = new StringBuilder();
        foreach (var (literal, unknown) in values.Split(values.SubstituteGiven(expression, dollar: "$$")))
        {
            result.Append(literal);
            if (unknown is not null)
            {
                result.Append(PlaceholderFor(unknown, settingPath));
            }
        }

        return Quote(result.ToString(), inFlow);
    }

    private static string Quote(string text, bool inFlow)
    {
        var plainSyntax = inFlow ? PlainInFlow() : PlainInBlock();
        if (plainSyntax.IsMatch(text) && !Keyword().IsMatch(text))
        {
            return text;
        }

        var escaped = text.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n");
        return $"\"{SafeText.OneLine(escaped)}\"";
    }

    private string PlaceholderFor(UnknownValue unknown, string[] settingPath)
    {
        MissingValues.TryAdd(unknown, string.Join('.', settingPath));
        return "${env:" + unknown.Variable + "}";
    }

    [GeneratedRegex(@"\A[A-Za-z$/][A-Za-z0-9_$./-]*\z")]
    private static partial Regex PlainInFlow();

    [GeneratedRegex(@"\A[A-Za-z$/](?:[A-Za-z0-9_$./{}+-]|:(?=[^ ])| (?=/))*\z")]
    private static partial Regex PlainInBlock();

    [GeneratedRegex(@"\A(?:true|false|null|yes|no|on|off|y|n)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();
}

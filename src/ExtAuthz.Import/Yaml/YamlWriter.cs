using System.Diagnostics;
using System.Text;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Yaml;

/// <summary>Writes a document, and records the position in the imported file that each line came from.</summary>
internal sealed class YamlWriter(DeploymentValues values)
{
    private const int MaxLineWidth = 120;

    private readonly YamlScalars _scalars = new(values);
    private readonly StringBuilder _text = new();
    private readonly List<Position> _lineOrigins = [];

    public OrderedDictionary<UnknownValue, string> MissingValues => _scalars.MissingValues;

    public Position OriginOf(int line) => _lineOrigins[Math.Clamp(line, 1, _lineOrigins.Count) - 1];

    public string Write(YamlMap document, Position origin)
    {
        foreach (var (key, value) in document)
        {
            if (_lineOrigins.Count > 0)
            {
                WriteLine("", origin);
            }

            WriteField("", key, value, [], origin);
        }

        return _text.ToString();
    }

    private static Position OriginOf(YamlValue value, Position inherited) => (value as YamlMap)?.Origin ?? inherited;

    private static bool CanSpanLines(YamlValue value) => value is YamlMap { Count: > 0 } or YamlList { Items.Count: > 0 };

    // Top-level sections, authorizers and test cases get a line for each key, however short they are.
    private static bool IsSection(YamlValue value, string[] path)
    {
        var isAuthorizer = path.Length == 2 && path[0] == "authorizers";
        return value is YamlMap { Count: > 0 } && (path.Length == 1 || isAuthorizer);
    }

    private void WriteLine(string line, Position origin)
    {
        _text.Append(line).Append('\n');
        _lineOrigins.Add(origin);
        if (_text.Length > TextFile.MaxBytes)
        {
            throw new DocumentException(origin, "the config would be larger than 20 MB", "import a smaller API");
        }
    }

    private void WriteField(string linePrefix, string key, YamlValue value, string[] parentPath, Position origin)
    {
        string[] path = [.. parentPath, values.Display(key)];
        var lineStart = $"{linePrefix}{_scalars.FormatText(key, path, inFlow: false)}:";
        var childIndent = new string(' ', linePrefix.Length + 2);
        WriteValue(lineStart, childIndent, value, path, OriginOf(value, origin));
    }

    private void WriteValue(string lineStart, string indent, YamlValue value, string[] path, Position origin)
    {
        var isRoute = path.Length == 2 && path[0] == "routes";
        if (isRoute && value is YamlMap { Count: 0 })
        {
            WriteLine(lineStart, origin);
            return;
        }

        if (!IsSection(value, path))
        {
            var line = $"{lineStart} {FormatInline(value, path, inFlow: false)}";
            if (line.Length <= MaxLineWidth || !CanSpanLines(value))
            {
                WriteLine(line, origin);
                return;
            }
        }

        if (value is YamlMap map)
        {
            WriteBlockMap(lineStart, indent, map, path, origin);
        }
        else
        {
            WriteBlockList(lineStart, indent, (YamlList)value, path, origin);
        }
    }

    private void WriteBlockMap(string lineStart, string indent, YamlMap map, string[] path, Position origin)
    {
        // The first key of a list item shares the line with its dash.
        var linePrefix = $"{lineStart} ";
        if (!lineStart.EndsWith('-'))
        {
            WriteLine(lineStart, origin);
            linePrefix = indent;
        }

        foreach (var (key, value) in map)
        {
            WriteField(linePrefix, key, value, path, origin);
            linePrefix = indent;
        }
    }

    private void WriteBlockList(string lineStart, string indent, YamlList list, string[] path, Position origin)
    {
        WriteLine(lineStart, origin);
        foreach (var item in list.Items)
        {
            WriteValue($"{indent}-", $"{indent}  ", item, path, OriginOf(item, origin));
        }
    }

    private string FormatInline(YamlValue value, string[] path, bool inFlow) => value switch
    {
        YamlMap map => "{" + string.Join(", ", map.Select(field => FormatInlineField(field.Key, field.Value, path))) + "}",
        YamlList list => "[" + string.Join(", ", list.Items.Select(item => FormatInline(item, path, inFlow: true))) + "]",
        YamlLiteral literal when values.IsKnown(literal.Value) => literal.Value,
        YamlLiteral literal => _scalars.FormatText(literal.Value, path, inFlow),
        YamlExpression expression => _scalars.FormatExpression(expression.Value, path, inFlow),
        YamlText text => _scalars.FormatText(text.Value, path, inFlow),
        _ => throw new UnreachableException(value.GetType().Name),
    };

    private string FormatInlineField(string key, YamlValue value, string[] parentPath)
    {
        string[] path = [.. parentPath, values.Display(key)];
        return $"{_scalars.FormatText(key, path, inFlow: true)}: {FormatInline(value, path, inFlow: true)}";
    }
}

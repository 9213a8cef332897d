using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Output;

/// <summary>Writes the config, remembers where each line came from, and is the only place that makes a <c>${env:NAME}</c>.</summary>
internal sealed partial class YamlWriter(DeploymentValues values)
{
    private const int Width = 120;

    private readonly StringBuilder _text = new();
    private readonly List<Position> _origins = [];

    /// <summary>The values that the config still needs, each with the first setting that uses it.</summary>
    public OrderedDictionary<Unknown, string> Needed { get; } = [];

    public Position OriginOf(int line) => _origins[Math.Clamp(line, 1, _origins.Count) - 1];

    public string Write(Map config, Position origin)
    {
        foreach (var (key, value) in config)
        {
            if (_origins.Count > 0)
            {
                Line("", origin);
            }

            Field("", key, value, [], origin);
        }

        return _text.ToString();
    }

    private static string Quote(string text, bool inFlow) =>
        (inFlow ? PlainInFlow() : PlainInBlock()).IsMatch(text) && !Keyword().IsMatch(text)
            ? text
            : $"\"{SafeText.OneLine(text.Replace("\\", "\\\\").Replace("\"", "\\\""))}\"";

    private void Line(string line, Position origin)
    {
        _text.Append(line).Append('\n');
        _origins.Add(origin);
        if (_text.Length > TextFile.MaxBytes)
        {
            throw new DocumentException(origin, "the config would be larger than 20 MB", "import a smaller API");
        }
    }

    private void Field(string indent, string key, Yaml value, string[] parents, Position origin)
    {
        string[] path = [.. parents, values.Show(key)];
        var start = $"{indent}{Quote(Fill(key, isExpression: false, path), inFlow: false)}:";
        Block(start, new string(' ', indent.Length + 2), value, path, (value as Map)?.Origin ?? origin);
    }

    private void Block(string start, string indent, Yaml value, string[] path, Position origin)
    {
        var isSection = value is Map { Count: > 0 } && path is [_] or ["authorizers", _];
        if (value is Map { Count: 0 } && path is ["routes", _])
        {
            Line(start, origin);
        }
        else if (!isSection && $"{start} {Flow(value, path, inFlow: false)}" is var line
            && (line.Length <= Width || value is not (Map { Count: > 0 } or Sequence { Items.Count: > 0 })))
        {
            Line(line, origin);
        }
        else if (value is Map map)
        {
            Fields(start, indent, map, path, origin);
        }
        else
        {
            Line(start, origin);
            foreach (var item in ((Sequence)value).Items)
            {
                Block($"{indent}-", $"{indent}  ", item, path, (item as Map)?.Origin ?? origin);
            }
        }
    }

    private void Fields(string start, string indent, Map map, string[] path, Position origin)
    {
        var isItem = start.EndsWith('-');
        if (!isItem)
        {
            Line(start, origin);
        }

        foreach (var (index, (key, value)) in map.Index())
        {
            Field(isItem && index == 0 ? $"{start} " : indent, key, value, path, origin);
        }
    }

    private string Flow(Yaml value, string[] path, bool inFlow = true) => value switch
    {
        Map map => $"{{{string.Join(", ", map.Select(field => FlowField(field.Key, field.Value, [.. path, values.Show(field.Key)])))}}}",
        Sequence list => $"[{string.Join(", ", list.Items.Select(item => Flow(item, path)))}]",
        Literal literal when values.IsKnown(literal.Value) => literal.Value,
        Literal literal => Quote(Fill(literal.Value, isExpression: false, path), inFlow),
        Expression expression => Quote(Fill(expression.Value, isExpression: true, path), inFlow),
        _ => Quote(Fill(((Text)value).Value, isExpression: false, path), inFlow),
    };

    private string FlowField(string key, Yaml value, string[] path) =>
        $"{Quote(Fill(key, isExpression: false, path), inFlow: true)}: {Flow(value, path)}";

    private string Fill(string text, bool isExpression, string[] path)
    {
        var filled = new StringBuilder();
        foreach (var (literal, unknown) in values.Parts(values.Fill(text, isExpression ? "$$" : "$")))
        {
            filled.Append(isExpression ? literal : Placeholders.Escape(literal));
            if (unknown is not null)
            {
                // Dollar signs just before a placeholder count in pairs.
                filled.Append('$', isExpression ? 0 : literal.Length - literal.TrimEnd('$').Length).Append("${env:")
                    .Append(unknown.Variable).Append('}');
                Needed.TryAdd(unknown, string.Join('.', path));
            }
        }

        return filled.ToString();
    }

    [GeneratedRegex(@"\A[A-Za-z$/][A-Za-z0-9_$./-]*\z")]
    private static partial Regex PlainInFlow();

    [GeneratedRegex(@"\A[A-Za-z$/](?:[A-Za-z0-9_$./{}+-]|:(?=[^ ])| (?=/))*\z")]
    private static partial Regex PlainInBlock();

    [GeneratedRegex(@"\A(?:true|false|null|yes|no|on|off|y|n)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Keyword();
}

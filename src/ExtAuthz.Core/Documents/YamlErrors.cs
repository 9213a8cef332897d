using YamlDotNet.Core;

namespace ExtAuthz.Core.Documents;

/// <summary>Finds the cause behind a failure of the YAML parser, whose own message often points elsewhere.</summary>
internal sealed class YamlErrors(string text)
{
    /// <summary>YAML's own limit on a key that is not introduced by <c>?</c>.</summary>
    private const int MaxKeyLength = 1024;

    private readonly string[] _lines = text.Split('\n');

    public DocumentException Describe(YamlException error, Position position)
    {
        if (error.Message.Contains(" tab"))
        {
            // The parser points at the start of the mapping that the tab breaks.
            var index = Array.FindIndex(_lines, IsIndentedWithTab);
            position = index < 0 ? position : position with { Line = index + 1, Column = 1 };
        }

        var what = $"not valid YAML or JSON: {error.Message.TrimEnd('.')}";
        return FindNoBreakSpace(position) ?? FindLongKey(position) ?? new DocumentException(position, what, Advice(position.Line));
    }

    public DocumentException DescribeUnplaced(Position lastGood) =>
        FindLongKey(lastGood) ?? new DocumentException(lastGood, "not valid YAML or JSON from here on", Advice(lastGood.Line));

    private static bool IsIndentedWithTab(string line) => line.AsSpan().TrimStart(' ').StartsWith('\t');

    private static bool HasJavaScriptComment(string line)
    {
        var content = line.AsSpan().TrimStart();
        return content.StartsWith("// ") || content.StartsWith("/* ");
    }

    // It looks like a space, and the parser fails only lines later.
    private DocumentException? FindNoBreakSpace(Position failedAt)
    {
        foreach (var (index, line) in _lines.Take(failedAt.Line).Index())
        {
            var column = line.IndexOf('\u00a0');
            if (column < 0)
            {
                continue;
            }

            var before = line[..column].Trim();
            var followsKey = before.Length > 1 && before.EndsWith(':') && !before.StartsWith('#');
            if (before is "" or "-" || followsKey)
            {
                return new DocumentException(
                    failedAt with { Line = index + 1, Column = column + 1 },
                    "there is a no-break space here, as in text copied from a web page",
                    "replace it with a plain space");
            }
        }

        return null;
    }

    // The parser stops on the key's line or on one beside it.
    private DocumentException? FindLongKey(Position failedAt)
    {
        foreach (var (index, line) in _lines.Index().Skip(failedAt.Line - 2).Take(3))
        {
            var content = line.TrimStart(' ');
            var keyLength = (content + " ").IndexOf(": ", StringComparison.Ordinal);
            if (keyLength > MaxKeyLength && !content.StartsWith('#'))
            {
                return new DocumentException(
                    failedAt with { Line = index + 1, Column = line.Length - content.Length + 1 },
                    $"this key has {keyLength} characters, and YAML's limit for `key: value` is {MaxKeyLength}",
                    "write `? KEY` with `: VALUE` on the next line, or use JSON");
            }
        }

        return null;
    }

    private string Advice(int lineNumber)
    {
        var line = _lines.ElementAtOrDefault(lineNumber - 1) ?? "";
        if (IsIndentedWithTab(line))
        {
            return "indent with spaces, not tabs";
        }

        if (line.StartsWith("```", StringComparison.Ordinal))
        {
            return "remove the Markdown fence around the file";
        }

        if (_lines.Take(lineNumber).Any(HasJavaScriptComment))
        {
            return "remove the `//` or `/*` comment here or above, or start it with `#`";
        }

        if (line.Contains("${"))
        {
            return "inside { } or [ ], put quotes around a value that holds ${...}";
        }

        return "check the indentation, quotes and brackets here and just above";
    }
}

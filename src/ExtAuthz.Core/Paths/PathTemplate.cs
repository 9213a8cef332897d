using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Paths;

/// <summary>A route's <c>path</c> setting: literal text with the route's variables in it.</summary>
internal sealed partial class PathTemplate
{
    private readonly List<Part> _parts;

    private PathTemplate(string text, List<Part> parts)
    {
        _parts = parts;
        IsGreedy = parts.Exists(part => part.Variable is { IsGreedy: true });
        var segments = SegmentsOf(text);
        Segments = IsGreedy ? segments[..^1] : segments;
        HasTrailingSlash = segments.Length > 0 && text.EndsWith('/');
    }

    /// <summary>Without a greedy variable.</summary>
    public Segment[] Segments { get; }

    public bool IsGreedy { get; }

    public bool HasTrailingSlash { get; }

    /// <exception cref="SyntaxException">The text is not a path, or names a variable that the route lacks.</exception>
    public static PathTemplate Parse(string text, RouteKey key, PathGuard guard)
    {
        var fault = text.Contains("${") ? "has an expression" : guard.Fault(VariableSyntax().Replace(text, "x"));
        if (fault is not null)
        {
            throw new SyntaxException($"`path` {fault}", "write a path with the route's variables, such as `/internal/{proxy}`");
        }

        List<Part> parts = [];
        var position = 0;
        foreach (Match match in VariableSyntax().Matches(text))
        {
            parts.Add(LiteralPart(text[position..match.Index]));
            parts.Add(VariablePart(key, match.Groups[1].Value));
            position = match.Index + match.Length;
            var isWholeLastSegment = position == text.Length && text[match.Index - 1] == '/';
            if (parts[^1].Variable is { IsGreedy: true } && !isWholeLastSegment)
            {
                throw new SyntaxException("a greedy variable must be the whole last segment of `path`", "move it to the end");
            }
        }

        parts.Add(LiteralPart(text[position..]));
        return new PathTemplate(text, parts);
    }

    public static Segment[] SegmentsOf(string path) => Array.ConvertAll(path.Split('/', StringSplitOptions.RemoveEmptyEntries), ToSegment);

    /// <summary>Variables go in still percent-encoded.</summary>
    public string Fill(RequestPath path)
    {
        var filled = new StringBuilder();
        foreach (var part in _parts)
        {
            filled.Append(part.Variable is null ? part.Literal : path.RawValue(part.Variable));
        }

        return filled.ToString();
    }

    private static Part LiteralPart(string text)
    {
        if (text.AsSpan().ContainsAny('{', '}'))
        {
            throw new SyntaxException("`path` has a brace that is not part of a variable", "write variables as `{name}`");
        }

        return new Part(text, Variable: null);
    }

    private static Part VariablePart(RouteKey key, string name)
    {
        if (key.Variable(name) is not { } variable)
        {
            throw new SyntaxException($"`path` names `{{{name}}}`, which the route does not have", "use a variable of the route key");
        }

        return new Part(Literal: "", variable);
    }

    private static Segment ToSegment(string text)
    {
        var withWildcards = VariableSyntax().Replace(text, "*");
        if (withWildcards == text)
        {
            return new Segment(SegmentKind.Literal, Uri.UnescapeDataString(text));
        }

        if (withWildcards == "*")
        {
            return new Segment(SegmentKind.Variable, text.Trim('{', '}'));
        }

        return new Segment(SegmentKind.Partial, Uri.UnescapeDataString(withWildcards));
    }

    [GeneratedRegex(@"\{([A-Za-z0-9_.:-]+)\+?\}")]
    private static partial Regex VariableSyntax();

    private readonly record struct Part(string Literal, PathVariable? Variable);
}

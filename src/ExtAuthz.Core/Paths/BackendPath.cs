using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Paths;

/// <summary>The path that a route's backend sees: the integration's, then the route's <c>path</c> or else the request's.</summary>
internal sealed partial class BackendPath
{
    private readonly string _basePath;
    private readonly (string Text, PathVariable? Variable)[]? _template;

    /// <exception cref="SyntaxException">The template is not a path, or names a variable that the route lacks.</exception>
    public BackendPath(RouteKey key, string basePath, string? template, PathGuard guard)
    {
        _basePath = basePath;
        var prefix = Literals(basePath);
        if (template is null)
        {
            Pattern = key.Pattern with { Segments = [.. prefix, .. key.Pattern.Segments] };
            return;
        }

        if ((template.Contains("${") ? "has an expression" : guard.Fault(VariableSyntax().Replace(template, "x"))) is { } fault)
        {
            throw new SyntaxException($"`path` {fault}", "write a path with the route's variables, such as `/internal/{proxy}`");
        }

        // Splitting at a pattern with one group gives text and names in turn.
        var pieces = VariableSyntax().Split(template);
        _template = [.. pieces.Select((part, i) => i % 2 == 0 ? (Literal(part), null) : ("", (PathVariable?)Find(key, part)))];
        var parts = template.Split('/', StringSplitOptions.RemoveEmptyEntries);
        var greedy = _template.Count(part => part.Variable is { IsGreedy: true });
        if (greedy > 1 || (greedy == 1 && _template is not [.., ([.., '/'], _), (_, { IsGreedy: true }), ("", _)]))
        {
            throw new SyntaxException("a greedy variable must be the whole last segment of `path`", "move it to the end");
        }

        Segment[] segments = [.. prefix, .. parts.SkipLast(greedy).Select(ToSegment)];
        Pattern = new PathPattern(key.Pattern.Method, segments, greedy == 1 ? PatternKind.Greedy : PatternKind.Full)
        {
            HasTrailingSlash = parts.Length > 0 && template.EndsWith('/'),
        };
    }

    /// <summary>All the paths that the route can give its backend.</summary>
    public PathPattern Pattern { get; }

    public bool IsRewritten => _template is not null || _basePath.Length > 0;

    /// <summary>The two routes meet on the backend just as they do in the router.</summary>
    public bool IsLaidOutLike(BackendPath other) => _template is null && other._template is null && _basePath == other._basePath;

    /// <summary>The segment of the backend's path that is this variable, or -1.</summary>
    public int PlaceOf(string variable) =>
        Array.FindIndex(Pattern.Segments, segment => segment.Kind == SegmentKind.Variable && segment.Text.Trim('{', '}') == variable);

    /// <summary>Variables go in still encoded.</summary>
    public string For(RequestPath path) =>
        _basePath + (_template is null
            ? path.Raw + (Pattern.HasTrailingSlash && !path.Raw.EndsWith('/') ? "/" : "")
            : string.Concat(_template.Select(part => part.Variable is null ? part.Text : path.RawValue(part.Variable))));

    private static string Literal(string text) => text.AsSpan().ContainsAny('{', '}')
        ? throw new SyntaxException("`path` has a brace that is not part of a variable", "write variables as `{name}`")
        : text;

    private static PathVariable Find(RouteKey key, string name) => key.Variable(name)
        ?? throw new SyntaxException($"`path` names `{{{name}}}`, which the route does not have", "use a variable of the route key");

    private static Segment[] Literals(string path) => [.. path.Split('/', StringSplitOptions.RemoveEmptyEntries).Select(ToSegment)];

    private static Segment ToSegment(string part) => VariableSyntax().Replace(part, "*") switch
    {
        var text when text == part => new Segment(SegmentKind.Literal, Uri.UnescapeDataString(part)),
        "*" => new Segment(SegmentKind.Variable, part),
        var text => new Segment(SegmentKind.Partial, Uri.UnescapeDataString(text)),
    };

    [GeneratedRegex(@"\{([A-Za-z0-9_.:-]+)\+?\}")]
    private static partial Regex VariableSyntax();
}

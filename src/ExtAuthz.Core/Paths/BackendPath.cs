using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Paths;

/// <summary>The path that a route's backend gets: the integration's base path, then the route's <c>path</c> or the request's.</summary>
internal sealed class BackendPath
{
    private readonly string _basePath;
    private readonly PathTemplate? _template;

    /// <exception cref="SyntaxException">The template is not a path, or names a variable that the route lacks.</exception>
    public BackendPath(RouteKey key, string basePath, string? template, PathGuard guard)
    {
        _basePath = basePath;
        var baseSegments = PathTemplate.SegmentsOf(basePath);
        if (template is null)
        {
            Pattern = baseSegments.Length == 0 ? key.Pattern : key.Pattern with { Segments = [.. baseSegments, .. key.Pattern.Segments] };
            return;
        }

        _template = PathTemplate.Parse(template, key, guard);
        var kind = _template.IsGreedy ? PatternKind.Greedy : PatternKind.Full;
        Pattern = new PathPattern(key.Pattern.Method, [.. baseSegments, .. _template.Segments], kind)
        {
            HasTrailingSlash = _template.HasTrailingSlash,
        };
    }

    /// <summary>Matches every path that the route can send to its backend.</summary>
    public PathPattern Pattern { get; }

    public bool IsRewritten => _template is not null || _basePath.Length > 0;

    /// <summary>True if the two routes overlap on the backend exactly as they do in the router.</summary>
    public bool HasSameLayoutAs(BackendPath other) => _template is null && other._template is null && _basePath == other._basePath;

    /// <summary>The index of the backend path's segment that is this variable, or -1.</summary>
    public int PlaceOf(string variable) => Array.IndexOf(Pattern.Segments, new Segment(SegmentKind.Variable, variable));

    public string For(RequestPath path)
    {
        if (_template is not null)
        {
            return _basePath + _template.Fill(path);
        }

        // A REST API routes `/items` to `GET /items/`.
        var lacksTrailingSlash = Pattern.HasTrailingSlash && !path.Raw.EndsWith('/');
        return lacksTrailingSlash ? $"{_basePath}{path.Raw}/" : _basePath + path.Raw;
    }
}

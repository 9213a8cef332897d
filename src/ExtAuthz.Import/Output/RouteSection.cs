using ExtAuthz.Import.Model;

namespace ExtAuthz.Import.Output;

/// <summary>Writes <c>routes</c>, with what most of them share under <c>defaults</c>. Being open is never a default.</summary>
internal sealed class RouteSection
{
    private readonly List<Route> _routes;
    private readonly string? _authorizer;
    private readonly string? _integration;
    private readonly IReadOnlyList<string> _scopes;
    private readonly bool _needsKey;
    private readonly List<KeyValuePair<string, Yaml>> _headers;

    public RouteSection(List<Route> routes)
    {
        _routes = routes;
        _authorizer = Commonest(routes.Select(route => route.Access.Authorizer?.Name).OfType<string>());
        _integration = Commonest(routes.Select(route => route.Backend!.Name));
        _needsKey = routes.Count(route => route.Access.NeedsKey) > Math.Max(1, routes.Count / 2);
        _headers = routes.Count < 2
            ? []
            : [.. routes[0].Headers.Where(header => routes.TrueForAll(route => route.Headers.Contains(header)))];

        var scopes = routes.Where(route => route.Access.Authorizer is { HasScopes: true }).Select(route => route.Access.Scopes).ToList();
        var commonest = Commonest(scopes.Select(list => string.Join('\n', list)));
        _scopes = scopes.Find(list => string.Join('\n', list) == commonest) ?? [];
    }

    public Map Defaults() => new()
    {
        { "authorizer", _authorizer },
        { "scopes", _scopes },
        { "apiKeyRequired", _needsKey ? Literal.Of(true) : null },
        { "integration", _integration },
        { "headers", Headers(_headers) },
    };

    public Map Routes()
    {
        Map routes = [];
        _routes.ForEach(route => routes.Keep(route.Key, Settings(route).From(route.Position)));
        return routes;
    }

    private static string? Commonest(IEnumerable<string> values) =>
        values.CountBy(value => value).Where(count => count.Value > 1).OrderByDescending(count => count.Value).FirstOrDefault().Key;

    private static Map Headers(IEnumerable<KeyValuePair<string, Yaml>> headers)
    {
        Map written = [];
        foreach (var (name, value) in headers)
        {
            written.Keep(name, value);
        }

        return written;
    }

    private Map Settings(Route route)
    {
        var (authorizer, scopes, needsKey) = route.Access;
        Map settings = new() { { "authorizer", authorizer is null ? "none" : authorizer.Name == _authorizer ? null : authorizer.Name } };
        if (authorizer is { HasScopes: true } && !scopes.SequenceEqual(_scopes))
        {
            settings.Keep("scopes", Sequence.Of(scopes));
        }

        if (authorizer is { NeedsEveryScope: true } && scopes.Count > 1)
        {
            Map rule = new() { { "claim", "scope" }, { "allOf", new Sequence([.. scopes.Select(Expression.Constant)]) } };
            settings.Add("require", new Sequence([rule]));
        }

        settings.Add("apiKeyRequired", needsKey == _needsKey ? null : Literal.Of(needsKey));
        settings.Add("integration", route.Backend!.Name == _integration ? null : route.Backend.Name);
        settings.Add("path", route.BackendPath);
        settings.Add("headers", Headers(route.Headers.Except(_headers)));
        return settings;
    }
}

using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Output;

/// <summary>The settings that most routes share. <c>authorizer: none</c> is never a default.</summary>
internal sealed record RouteDefaults(
    string? AuthorizerName,
    IReadOnlyList<string> Scopes,
    bool ApiKeyRequired,
    string? BackendName,
    List<KeyValuePair<string, YamlValue>> Headers)
{
    public static RouteDefaults From(IReadOnlyList<Route> routes)
    {
        var keyedRoutes = routes.Count(route => route.Access.ApiKeyRequired);
        return new RouteDefaults(
            MostRepeated(routes.Select(route => route.Access.Authorizer?.Name)),
            MostRepeatedScopes(routes),
            ApiKeyRequired: keyedRoutes > Math.Max(1, routes.Count / 2),
            MostRepeated(routes.Select(route => route.BackendName)),
            HeadersOfAll(routes));
    }

    /// <summary>Null if no value occurs twice.</summary>
    private static string? MostRepeated(IEnumerable<string?> values) => values
        .OfType<string>()
        .CountBy(value => value)
        .Where(count => count.Value > 1)
        .OrderByDescending(count => count.Value)
        .Select(count => count.Key)
        .FirstOrDefault();

    private static IReadOnlyList<string> MostRepeatedScopes(IReadOnlyList<Route> routes)
    {
        var scopeLists = routes.Where(route => route.Access.SupportsScopes).Select(route => route.Access.Scopes).ToList();
        var mostRepeated = MostRepeated(scopeLists.Select(Join));
        return scopeLists.Find(scopes => Join(scopes) == mostRepeated) ?? [];

        static string Join(IReadOnlyList<string> scopes) => string.Join('\n', scopes);
    }

    private static List<KeyValuePair<string, YamlValue>> HeadersOfAll(IReadOnlyList<Route> routes)
    {
        if (routes.Count < 2)
        {
            return [];
        }

        return [.. routes[0].Headers.Where(header => routes.All(route => route.Headers.Contains(header)))];
    }
}

using System.Text.Json.Nodes;

namespace ExtAuthz.Testing;

/// <summary>Chooses among Envoy's routes after an allow, as Envoy does. A test compares this model with a recording.</summary>
internal static class EnvoyRoutes
{
    public static JsonNode InBootstrap(JsonNode bootstrap) =>
        bootstrap.At("static_resources/listeners/0/filter_chains/0/filters/0/typed_config/route_config/virtual_hosts/0/routes")!;

    /// <summary>The cluster of the first route that matches the metadata. Null when Envoy answers by itself.</summary>
    public static string? ClusterFor(JsonNode routes, IReadOnlyDictionary<string, string> metadata)
    {
        var route = routes.Items().First(route => route.At("match/dynamic_metadata").Items().All(matcher => Matches(matcher, metadata)));
        return route.TextAt("route/cluster");
    }

    private static bool Matches(JsonNode matcher, IReadOnlyDictionary<string, string> metadata)
    {
        if (!metadata.TryGetValue(matcher.TextAt("path/0/key")!, out var value))
        {
            return false;
        }

        return matcher.At("value/present_match") is not null || matcher.TextAt("value/string_match/exact") == value;
    }
}

using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Routes;

internal sealed class Route(RouteKey key, Position position, RouteAccess access)
{
    public RouteKey Key => key;

    public Position Position => position;

    public RouteAccess Access => access;

    /// <summary>The name of its entry in <c>integrations</c>. If the file names none, null until all routes are read.</summary>
    public string? BackendName { get; set; }

    /// <summary>Null if the backend gets the request's path.</summary>
    public string? BackendPath { get; set; }

    public OrderedDictionary<string, YamlValue> Headers { get; } = [];
}

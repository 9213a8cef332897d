using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Stages;

/// <summary>The throttles of a stage or a usage plan: a default, and those of single routes.</summary>
internal sealed class Throttles
{
    // AWS's account limits apply where a throttle sets only its rate or only its burst.
    private const string AccountRate = "10000";
    private const string AccountBurst = "5000";
    private const string NoLimit = "-1";
    private const string AllMethods = "*";
    private const string AllPaths = "/*";

    private readonly List<RouteThrottle> _routeThrottles = [];

    public YamlMap? Default { get; set; }

    /// <summary>Null if the settings have no throttle.</summary>
    public static YamlMap? Read(Element? settings)
    {
        if (settings is null)
        {
            return null;
        }

        var rate = ReadLimit(settings, "RateLimit");
        var burst = ReadLimit(settings, "BurstLimit");
        if (rate is null && burst is null)
        {
            return null;
        }

        var throttle = new YamlMap
        {
            { "rate", new YamlLiteral(rate ?? AccountRate) },
            { "burst", new YamlLiteral(burst ?? AccountBurst) },
        };
        return throttle.WithOrigin(settings.Position);
    }

    /// <summary>Adds a REST API's method setting, where <c>*</c> means all and <c>~1</c> is a slash.</summary>
    public void AddForMethod(string method, string escapedPath, Element? settings)
    {
        if (Read(settings) is not { } throttle)
        {
            return;
        }

        var path = "/" + escapedPath.Replace("~1", "/").Trim('/');
        if (method == AllMethods && path == AllPaths)
        {
            Default = throttle;
        }
        else
        {
            _routeThrottles.Add(new RouteThrottle(method.ToUpperInvariant(), path, throttle));
        }
    }

    public void AddForRoute(string routeKey, Element? settings)
    {
        if (Read(settings) is not { } throttle)
        {
            return;
        }

        var parts = routeKey.Split(' ', 2);
        if (parts.Length == 2)
        {
            _routeThrottles.Add(new RouteThrottle(parts[0].ToUpperInvariant(), parts[1], throttle));
        }
        else
        {
            // `$default` or `$connect`.
            _routeThrottles.Add(new RouteThrottle(RouteKey.AnyMethod, routeKey, throttle));
        }
    }

    public YamlMap BuildRouteThrottles(RouteSet routes, WorkLimit work)
    {
        YamlMap section = [];
        if (_routeThrottles.Count == 0)
        {
            return section;
        }

        var throttlesByPath = _routeThrottles.ToLookup(throttle => throttle.Path);
        foreach (var route in routes.All)
        {
            work.Spend(route.Position, 1 + throttlesByPath[AllPaths].Count());
            var candidates = throttlesByPath[route.Key.Path ?? route.Key.Text].Concat(throttlesByPath[AllPaths]).ToList();
            var match = candidates.Find(throttle => throttle.Method == route.Key.Method)
                ?? candidates.Find(throttle => throttle.Method == AllMethods);
            section.Add(route.Key.Text, match?.Settings);
        }

        return section;
    }

    private static string? ReadLimit(Element settings, string name)
    {
        var limit = (settings[$"Throttling{name}"] ?? settings[name])?.NumberText;
        return limit == NoLimit ? null : limit;
    }

    private sealed record RouteThrottle(string Method, string Path, YamlMap Settings);
}

using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Limits;

/// <summary>The throttles of a stage or a usage plan: one for all routes, and those of single routes.</summary>
internal sealed class Throttles
{
    // An account's own limits, which stand in for the half of a throttle that is not given.
    private const string AccountRate = "10000";
    private const string AccountBurst = "5000";

    private readonly List<(string Method, string? Path, Map Throttle)> _routes = [];

    public Map? All { get; set; }

    public static Map? Read(Element? settings)
    {
        var (rate, burst) = (Limit(settings, "RateLimit"), Limit(settings, "BurstLimit"));
        return rate is null && burst is null ? null
            : new Map { { "rate", new Literal(rate ?? AccountRate) }, { "burst", new Literal(burst ?? AccountBurst) } }
                .From(settings!.Position);
    }

    /// <summary>A REST API's way to name methods, where <c>*</c> is all and <c>~1</c> a slash.</summary>
    public void AddMethod(string method, string path, Element? settings)
    {
        var plain = "/" + path.Replace("~1", "/").Trim('/');
        if (Read(settings) is { } throttle)
        {
            if ((method, plain) is ("*", "/*"))
            {
                All = throttle;
            }
            else
            {
                _routes.Add((method.ToUpperInvariant(), plain, throttle));
            }
        }
    }

    public void AddRoute(string key, Element? settings)
    {
        if (Read(settings) is { } throttle)
        {
            _routes.Add(key.Split(' ', 2) is [var method, var path] ? (method.ToUpperInvariant(), path, throttle) : (key, null, throttle));
        }
    }

    public Map ByRoute(Api api)
    {
        Map written = [];
        var byPath = _routes.ToLookup(entry => entry.Path ?? entry.Method);
        foreach (var route in _routes.Count == 0 ? [] : api.Routes.Values.ToList())
        {
            api.Source.Spend(route.Position, 1 + byPath["/*"].Count());
            written.Add(route.Key, byPath[route.Path ?? route.Key].Concat(byPath["/*"])
                .Where(entry => entry.Path is null || entry.Method == "*" || entry.Method == route.Method)
                .OrderBy(entry => entry.Method == "*")
                .Select(entry => entry.Throttle)
                .FirstOrDefault());
        }

        return written;
    }

    // -1 switches a limit off.
    private static string? Limit(Element? settings, string name) =>
        (settings?[$"Throttling{name}"] ?? settings?[name])?.Number is { } number and not "-1" ? number : null;
}

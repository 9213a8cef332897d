using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.Cors;

/// <summary>A browser sends its CORS preflight without credentials, so a protected route that matches it denies it.</summary>
internal static class PreflightNotes
{
    public static void Add(RouteSet routes, bool hasCors, ImportReport report)
    {
        var optionsPaths = routes.All.Where(route => route.Key.IsOptions).Select(route => route.Key.Path).ToHashSet();
        foreach (var route in routes.All.Where(route => !route.Access.IsOpen && route.Key != RouteKey.Connect))
        {
            if (route.Key.IsOptions)
            {
                report.AddNote(
                    route.Position, "a protected `OPTIONS` route denies CORS preflights: if browsers call it, remove or open it");
            }
            else if (!hasCors && route.Key.Method == RouteKey.AnyMethod && !optionsPaths.Contains(route.Key.Path ?? "/{proxy+}"))
            {
                report.AddNote(
                    route.Position,
                    "a protected `ANY` or `$default` route denies CORS preflights: if browsers call it from other origins, set `api.cors`");
            }
        }
    }
}

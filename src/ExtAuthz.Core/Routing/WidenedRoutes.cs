using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Rules;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Routing;

/// <summary>Finds a route that reaches further than meant, because a placeholder that should have narrowed it is empty.</summary>
internal static class WidenedRoutes
{
    private const string Consequence = "the route would expose every path of the backend, so it denies every request";

    /// <summary>The rule that closes such a route, or null. An empty base path before a literal segment is harmless.</summary>
    public static DenyAllRule? Find(RouteKey? key, Setting keySetting, Section section, Integration? integration, bool isOpen)
    {
        // As `ANY ${env:PUBLIC}/{proxy+}`.
        var startsWithVariable = key?.Variables.Any(variable => variable.Index == 0) == true;
        if (isOpen && startsWithVariable && keySetting.WarnIfUnfilled(Consequence))
        {
            return new DenyAllRule("on the route's key", UnfilledTest.Why, keySetting.Position);
        }

        // As `path: /${env:FOLDER}/{proxy}`.
        if (section["path"] is { Node: ScalarNode } path && path.Text()?.Contains("//") == true && path.WarnIfUnfilled(Consequence))
        {
            return new DenyAllRule("on the route's `path`", UnfilledTest.Why, path.Position);
        }

        // As `url: http://books/${env:BASE}`. The integration has the warning.
        if (integration?.WidenedUrl is { } url)
        {
            return new DenyAllRule("on the integration's `url`", UnfilledTest.Why, url);
        }

        return null;
    }
}

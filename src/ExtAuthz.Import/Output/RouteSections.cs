using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Output;

/// <summary>Builds <c>defaults</c> and <c>routes</c>. A route has only the settings that differ from the defaults.</summary>
internal static class RouteSections
{
    public static YamlMap BuildDefaults(RouteDefaults defaults) => new()
    {
        { "authorizer", defaults.AuthorizerName },
        { "scopes", defaults.Scopes },
        { "apiKeyRequired", defaults.ApiKeyRequired ? YamlLiteral.True : null },
        { "integration", defaults.BackendName },
        { "headers", BuildHeaders(defaults.Headers) },
    };

    public static YamlMap BuildRoutes(IReadOnlyList<Route> routes, RouteDefaults defaults)
    {
        YamlMap section = [];
        foreach (var route in routes)
        {
            section.AddEvenIfEmpty(route.Key.Text, BuildRoute(route, defaults));
        }

        return section;
    }

    private static YamlMap BuildRoute(Route route, RouteDefaults defaults)
    {
        YamlMap settings = [];
        AddAccess(settings, route.Access, defaults);
        if (route.BackendName != defaults.BackendName)
        {
            settings.Add("integration", route.BackendName);
        }

        settings.Add("path", route.BackendPath);
        settings.Add("headers", BuildHeaders(route.Headers.Except(defaults.Headers)));
        return settings.WithOrigin(route.Position);
    }

    private static void AddAccess(YamlMap settings, RouteAccess access, RouteDefaults defaults)
    {
        if (access.Authorizer is null)
        {
            settings.Add("authorizer", "none");
        }
        else if (access.Authorizer.Name != defaults.AuthorizerName)
        {
            settings.Add("authorizer", access.Authorizer.Name);
        }

        if (access.SupportsScopes && !access.Scopes.SequenceEqual(defaults.Scopes))
        {
            settings.AddEvenIfEmpty("scopes", YamlList.Of(access.Scopes));
        }

        if (access.Authorizer is { RequiresAllScopes: true } && access.Scopes.Count > 1)
        {
            var rule = new YamlMap { { "claim", "scope" }, { "allOf", YamlList.OfConstants(access.Scopes) } };
            settings.Add("require", new YamlList([rule]));
        }

        if (access.ApiKeyRequired != defaults.ApiKeyRequired)
        {
            settings.Add("apiKeyRequired", access.ApiKeyRequired ? YamlLiteral.True : YamlLiteral.False);
        }
    }

    private static YamlMap BuildHeaders(IEnumerable<KeyValuePair<string, YamlValue>> headers)
    {
        YamlMap section = [];
        foreach (var (name, value) in headers)
        {
            section.AddEvenIfEmpty(name, value);
        }

        return section;
    }
}

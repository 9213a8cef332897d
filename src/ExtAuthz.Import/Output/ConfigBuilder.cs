using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Output;

/// <summary>Lays an API out as a config file.</summary>
internal sealed class ConfigBuilder(Api api)
{
    public Map Build()
    {
        var routes = new RouteSection([.. api.Routes.Values]);
        Map config = new()
        {
            { "version", new Literal("1") },
            { "api", ApiSection() },
            { "stages", api.Stages.Write() },
            { "integrations", Integrations() },
            { "authorizers", Authorizers() },
        };
        api.Plans.Write(config);
        config.Add("defaults", routes.Defaults());
        config.Add("routes", routes.Routes());
        return config;
    }

    // When every route only puts one prefix before its own path, the prefix belongs in the URL.
    private static void MovePrefix(Backend backend, List<Route> routes)
    {
        var prefixes = routes.Select(route =>
            route is { OwnPath: { } own, BackendPath: { } path } && path.EndsWith(own, StringComparison.Ordinal)
                ? path[..^own.Length]
                : null);
        if (prefixes.Distinct().ToList() is [{ } prefix] && !prefix.Contains('{') && !prefix.EndsWith('/'))
        {
            backend.Url += prefix;
            routes.ForEach(route => route.BackendPath = null);
        }
    }

    private Map ApiSection()
    {
        // Signatures and the callers' policies name the API, so with IAM it must keep its identity.
        var types = api.Authorizers.All.Select(authorizer => authorizer.Type).ToList();
        var id = Identity(new Unknown("api id", "ApiId", "the API's id, as the callers' policies name it"), api.Home?.Id);
        if (id is null && types.Contains("lambda"))
        {
            api.Definition.Note("if an authorizer function spells out the API's ARN, give it with --set API_ID, REGION and ACCOUNT_ID");
        }

        return new Map
        {
            { "type", api.Kind == ApiKind.Rest ? "rest" : "http" },
            { "id", id },
            { "region", Identity(DeploymentValues.Region, api.Home?.Region) },
            { "accountId", Identity(DeploymentValues.Account, null) },
            { "apiKeySource", !api.Plans.AreNeeded ? null : api.KeysComeFromAuthorizer ? "authorizer" : "header" },
            { "cors", api.Cors.Write() },
            { "require", new Sequence(api.Rules) },
            { "resourcePolicy", api.Policy.Write() },
        };

        string? Identity(Unknown unknown, string? known) =>
            api.Values.Given(unknown) ?? known ?? (types.Contains("iam") ? api.Values.Text(unknown) : null);
    }

    private Map Integrations()
    {
        Map integrations = [];
        var routes = api.Routes.Values.ToLookup(route => route.Backend);
        foreach (var backend in api.Backends.All)
        {
            MovePrefix(backend, [.. routes[backend]]);
            var timeout = backend.Timeout is 0 or BackendSet.UsualTimeout ? null
                : backend.Timeout % 1000 == 0 ? $"{backend.Timeout / 1000}s"
                : $"{backend.Timeout}ms";
            integrations.Add(backend.Name, new Map { { "url", backend.Url }, { "timeout", Literal.Of(timeout) } }.From(backend.Position));
        }

        return integrations;
    }

    private Map Authorizers()
    {
        Map authorizers = [];
        foreach (var authorizer in api.Authorizers.All)
        {
            var settings = new Map { { "type", authorizer.Type } }.From(authorizer.Settings.Origin!.Value);
            foreach (var (key, value) in authorizer.Settings)
            {
                settings.Keep(key, value);
            }

            authorizers.Add(authorizer.Name, settings);
        }

        return authorizers;
    }
}

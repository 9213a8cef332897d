using System.Text;
using ExtAuthz.Core.Cases;
using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Domains;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Cases;

/// <summary>A test case without its <c>expect</c>. <paramref name="Route"/> is null if it should reach none.</summary>
internal sealed record CaseDraft(RouteKey? Route, YamlMap Settings);

/// <summary>Drafts the requests that show a route's protection: with no credentials, with good ones, and with one thing missing.</summary>
internal sealed class CaseDrafts(Api api)
{
    private static readonly string[] MethodsForAny = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD"];

    private readonly HashSet<RouteKey> _routeKeys = [.. api.Routes.All.Select(route => route.Key)];
    private readonly string _stagePrefix = StagePrefix(api.Stages.Selected);
    private readonly string? _apiKey = api.UsagePlans.FindKeyFromEnvironment();

    // With the default endpoint disabled, a route is reached only on a domain.
    private DomainMapping? Domain =>
        api.Domains is { IsDefaultEndpointDisabled: true, Mappings.Count: > 0 } ? api.Domains.Mappings[0] : null;

    public List<CaseDraft> DraftAll()
    {
        List<CaseDraft> drafts = [.. api.Routes.All.SelectMany(DraftsFor)];
        if (api.Domains.IsDefaultEndpointDisabled)
        {
            var settings = new YamlMap
            {
                { "name", "the default endpoint is disabled" },
                { "request", $"GET {_stagePrefix}/" },
                { "headers", new YamlMap { { "host", "default-endpoint.invalid" } } },
            };
            drafts.Add(new CaseDraft(Route: null, settings));
        }

        return drafts;
    }

    private IEnumerable<CaseDraft> DraftsFor(Route route)
    {
        var needsKey = route.Access.ApiKeyRequired;
        var key = needsKey ? _apiKey : null;
        yield return Draft(route, CaseCaller.Anonymous, apiKey: null);
        foreach (var caller in CaseCaller.Denied(route.Access))
        {
            yield return Draft(route, caller, key);
        }

        var allowed = CaseCaller.Allowed(route.Access);
        if (allowed is not null)
        {
            yield return Draft(route, allowed, apiKey: null);
        }

        if (key is not null)
        {
            yield return Draft(route, allowed ?? CaseCaller.Anonymous, key);
        }
    }

    private static string StagePrefix(IReadOnlyList<Stage> stages) =>
        stages.Count == 0 || stages[0].Name == Stage.DefaultName ? "" : "/" + stages[0].Name;

    private static string ExamplePath(RouteKey key)
    {
        if (key.Path is null)
        {
            return key == RouteKey.Connect ? "/" : "/no/other/route";
        }

        return string.Join('/', key.Path.Split('/').Select(ExampleSegment));
    }

    private static string ExampleSegment(string segment)
    {
        if (segment.StartsWith('{'))
        {
            return "example";
        }

        return Ascii.IsValid(segment) ? segment : Uri.EscapeDataString(segment);
    }

    private static string Describe(Route route, CaseCaller caller, string? apiKey)
    {
        if (caller == CaseCaller.Anonymous)
        {
            return apiKey is null ? $"{route.Key} with no credentials" : $"{route.Key} with an API key";
        }

        var isKeyMissing = route.Access.ApiKeyRequired && apiKey is null;
        return isKeyMissing ? $"{route.Key} {caller.Description}, and no API key" : $"{route.Key} {caller.Description}";
    }

    private string ExampleMethod(RouteKey key)
    {
        if (key.Method != RouteKey.AnyMethod)
        {
            return key.Method;
        }

        var unused = MethodsForAny.Where(method => key.Path is null || !_routeKeys.Contains(RouteKey.Of(method, key.Path)));
        return unused.FirstOrDefault("OPTIONS");
    }

    private CaseDraft Draft(Route route, CaseCaller caller, string? apiKey)
    {
        var headers = new YamlMap { { "host", Domain?.Host.Replace("*", "example") } };
        foreach (var name in caller.HeaderNames.Where(name => headers[name] is null))
        {
            headers.Add(name, CaseCaller.ExampleCredential);
        }

        if (!caller.HeaderNames.Contains("x-api-key"))
        {
            headers.Add("x-api-key", apiKey);
        }

        if (route.Key == RouteKey.Connect)
        {
            headers.Add("connection", "upgrade");
            headers.Add("upgrade", "websocket");
        }

        var query = string.Join('&', caller.QueryNames.Select(name => $"{name}={CaseCaller.ExampleCredential}"));
        var prefix = Domain?.BasePath.TrimEnd('/') ?? _stagePrefix;
        var target = prefix + ExamplePath(route.Key) + (query.Length > 0 ? "?" + query : "");
        var settings = new YamlMap
        {
            { "name", Describe(route, caller, apiKey) },
            { "request", $"{ExampleMethod(route.Key)} {target}" },
            { "headers", headers },
            { "sourceIp", api.Network.HasRules || api.Policy.HasStatements ? ExampleValues.Address : null },
            { caller.CredentialKey, caller.Credential },
        };
        return new CaseDraft(route.Key, settings.WithOrigin(route.Position));
    }
}

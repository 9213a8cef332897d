using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Sam;
using ExtAuthz.Import.Stacks;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Templates;

/// <summary>An API of a template. If it is external, the template only adds routes to it.</summary>
internal sealed record ApiCandidate(Resource Resource, ApiKind Kind, bool IsExternal = false)
{
    public ApiDeclaration Declaration => new(Resource.Id, Kind, Resource.Key);
}

/// <summary>Lists the APIs of a template, and selects the one to import.</summary>
internal sealed class ApiFinder(Stack stack)
{
    private const int MaxListedApis = 20;

    private static readonly string[] ApiTypes =
        [ResourceTypes.RestApi, ResourceTypes.V2Api, ResourceTypes.SamRestApi, ResourceTypes.SamHttpApi, ResourceTypes.SamWebSocketApi];

    /// <param name="requestedName">From <c>--api</c>: a logical id, with or without the CDK's hash, or the API's <c>Name</c>.</param>
    public ApiCandidate Select(string? requestedName)
    {
        var apis = DeclaredApis().Concat(ImplicitApis()).Concat(ExternalApis()).DistinctBy(api => api.Resource.Id).ToList();
        if (apis.Count == 0)
        {
            throw NoApiError();
        }

        var matches = requestedName is null ? PreferRootTemplate(apis) : FindByName(apis, requestedName);
        if (matches.Count == 1)
        {
            return matches[0];
        }

        var list = string.Join(", ", apis.Take(MaxListedApis).Select(Describe));
        if (matches.Count == 0)
        {
            throw stack.Root.Error($"the template has no API {SafeText.Quote(requestedName!)}", $"give --api one of {list}");
        }

        throw stack.Root.Error($"the template has {apis.Count} APIs: {list}", "choose one with --api NAME");
    }

    // A nested stack's own API is a separate one. An external API may be the root's under another name, so the user must choose.
    private static List<ApiCandidate> PreferRootTemplate(List<ApiCandidate> apis)
    {
        var rootApis = apis.FindAll(api => api.Resource.ParentStack is null);
        if (rootApis.Count != 1 || apis.Exists(api => api.IsExternal))
        {
            return apis;
        }

        foreach (var nested in apis.Except(rootApis).Select(api => api.Resource))
        {
            nested.Key.AddNote($"a nested stack has another API: import it separately, with --api {nested.Id}");
        }

        return rootApis;
    }

    private DocumentException NoApiError()
    {
        new UnreadStackCheck(stack).Run(isApiElsewhere: true);
        var skipped = stack.Declared([.. ApiTypes, ResourceTypes.NestedStack, ResourceTypes.SamApplication, ResourceTypes.SamFunction])
            .FirstOrDefault(resource => !resource.MayBeCreated);
        if (skipped is not null)
        {
            return skipped.Key.Error(
                $"the template creates no API, and the condition of {SafeText.Quote(skipped.Id)} is false",
                "give the parameters that the stack has, with --set NAME=VALUE");
        }

        return stack.Root.Error("the template creates no API", "import the template that does");
    }

    private static string Describe(ApiCandidate api) => $"{SafeText.Quote(api.Resource.Id)} ({api.Declaration.KindName})";

    private static List<ApiCandidate> FindByName(List<ApiCandidate> apis, string name)
    {
        var exact = apis.FindAll(api => api.Resource.Id == name);
        if (exact.Count > 0)
        {
            return exact;
        }

        return apis.FindAll(api => IsShortIdOf(api.Resource, name) || NameProperty(api.Resource) == name);
    }

    private static bool IsShortIdOf(Resource api, string name) =>
        Names.ShortId(api.Id) == name || api.Id.EndsWith("." + name, StringComparison.Ordinal);

    private static string? NameProperty(Resource api) => api.Properties["Name"] is { IsScalar: true } name ? name.Text : null;

    private static Resource UndeclaredResource(string id, string type, Element reference, Resource user) =>
        new(id, type, reference, reference.EmptyMapping(id), user.ParentStack);

    private static ApiKind KindOfApi(Resource api)
    {
        if (api.Type is ResourceTypes.RestApi or ResourceTypes.SamRestApi)
        {
            return ApiKind.Rest;
        }

        if (api.Type == ResourceTypes.SamWebSocketApi || api.Properties["ProtocolType"]?.KnownText.ToUpperInvariant() == "WEBSOCKET")
        {
            return ApiKind.WebSocket;
        }

        return ApiKind.Http;
    }

    private static ApiKind KindOfRoute(Resource route)
    {
        if (route.Type == ResourceTypes.RestMethod)
        {
            return ApiKind.Rest;
        }

        var key = route.Properties["RouteKey"]?.Text ?? RouteKey.Default.Text;
        return key == RouteKey.Default.Text || key.Contains(' ') ? ApiKind.Http : ApiKind.WebSocket;
    }

    private IEnumerable<ApiCandidate> DeclaredApis() =>
        stack.PossiblyCreated(ApiTypes).Select(api => new ApiCandidate(api, KindOfApi(api)));

    private IEnumerable<ApiCandidate> ImplicitApis()
    {
        foreach (var samEvent in SamEvent.FindAll(stack))
        {
            var type = samEvent.IsRest ? ResourceTypes.SamRestApi : ResourceTypes.SamHttpApi;
            var apiId = samEvent.ApiId;
            if (stack.Find(apiId, type) is not null)
            {
                continue;
            }

            if (apiId != samEvent.ImplicitApiId)
            {
                throw samEvent.Key.Error($"{SafeText.Quote(apiId)} is not an {type} of this template", "name one that is");
            }

            var api = UndeclaredResource(apiId, type, samEvent.Key, samEvent.Owner);
            yield return new ApiCandidate(api, samEvent.IsRest ? ApiKind.Rest : ApiKind.Http);
        }
    }

    private IEnumerable<ApiCandidate> ExternalApis()
    {
        foreach (var route in stack.PossiblyCreated(ResourceTypes.RestMethod, ResourceTypes.V2Route))
        {
            var reference = route.Properties.Required(route.Type == ResourceTypes.V2Route ? "ApiId" : "RestApiId");
            var isDeclared = ApiTypes.Any(type => stack.Find(reference.ResourceId, type) is not null);
            if (!isDeclared)
            {
                var api = UndeclaredResource(Stack.TargetOf(reference), type: "", reference, route);
                yield return new ApiCandidate(api, KindOfRoute(route), IsExternal: true);
            }
        }
    }
}

using ExtAuthz.Import.Apis;
using ExtAuthz.Import.CloudFormation;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Sam;
using ExtAuthz.Import.Stacks;

namespace ExtAuthz.Import.Templates;

/// <summary>Reads one API of a CloudFormation or SAM template.</summary>
internal static class TemplateFile
{
    public static Api Read(Element root, string? requestedApi)
    {
        var stack = new Stack(root);
        var candidate = new ApiFinder(stack).Select(requestedApi);
        var resource = candidate.Resource;
        if (!candidate.IsExternal)
        {
            resource.AssumeCreated();
        }

        var api = new Api(candidate.Declaration);
        var restResources = new RestApiResources(stack, api);
        var v2Resources = new V2ApiResources(stack, api, resource.Properties);
        restResources.ReadStages();
        v2Resources.ReadStages();
        if (resource.Type.StartsWith(ResourceTypes.SamPrefix, StringComparison.Ordinal))
        {
            new SamApiReader(stack, api, resource).Read();
        }
        else
        {
            ApiProperties.Read(api, resource.Properties);
        }

        restResources.ReadMethods();
        v2Resources.ReadRoutes();
        if (candidate.IsExternal)
        {
            resource.Key.AddNote("the API is declared in another stack: copy its stages, resource policy and other routes from there");
        }
        else if (api.Kind == ApiKind.WebSocket && api.Routes.All.Count == 0)
        {
            resource.Key.AddNote("the API has no `$connect` route, so anyone may connect");
            api.AddRoute(RouteKey.Connect, resource.Key, RouteAccess.Open, integration: null);
        }

        new UsagePlanResources(stack, api).Read();
        EdgeResources.Read(stack, api);
        new UnreadStackCheck(stack).Run(isApiElsewhere: candidate.IsExternal);
        return api;
    }
}

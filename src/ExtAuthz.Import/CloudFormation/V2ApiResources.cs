using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stacks;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Unsupported;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Reads the <c>AWS::ApiGatewayV2</c> stages and routes of an HTTP or WebSocket API.</summary>
internal sealed class V2ApiResources(Stack stack, Api api, Element apiProperties)
{
    public const string MessageRoutesNote = "WebSocket routes other than `$connect` are left out: messages go straight to the backend";

    private static readonly string[] RouteKeys =
    [
        .. RouteAccessReader.Keys, "ApiId", "RouteKey", "Target", "ModelSelectionExpression", "RequestModels", "RequestParameters",
        "RouteResponseSelectionExpression",
    ];

    private readonly RouteAccessReader _access = new(stack, api);

    public void ReadStages()
    {
        if (apiProperties["Target"] is { } target)
        {
            api.Stages.Read(Stage.DefaultName, QuickCreateOverride("Stage", target));
        }

        foreach (var stage in stack.BelongingTo(api.Name, "ApiId", ResourceTypes.V2Stage))
        {
            api.Stages.Read(stage.Properties.Required("StageName").Text, stage.Properties);
        }
    }

    public void ReadRoutes()
    {
        if (apiProperties["Target"] is { } target)
        {
            ReadQuickCreateRoute(target);
        }

        foreach (var route in stack.BelongingTo(api.Name, "ApiId", ResourceTypes.V2Route))
        {
            api.Report.CatchErrors(() => ReadRoute(route));
        }
    }

    // An API with a `Target` creates its own route and stage. Only the overrides resource can protect them.
    private Element QuickCreateOverride(string name, Element target)
    {
        var overrides = stack.BelongingTo(api.Name, "ApiId", ResourceTypes.V2ManagedOverrides).ToList();
        if (overrides.Count > 1)
        {
            throw overrides[1].Key.Error("the API has two overrides resources", "keep one");
        }

        var properties = overrides.FirstOrDefault()?.Properties.RejectUnknownKeys("ApiId", "Route", "Stage", "Integration");
        return properties?[name] ?? target.EmptyMapping();
    }

    private void ReadQuickCreateRoute(Element target)
    {
        var key = apiProperties["RouteKey"] is { } routeKey ? RouteKey.Parse(routeKey) : RouteKey.Default;
        var access = _access.Read(QuickCreateOverride("Route", target).RejectUnknownKeys(RouteKeys));
        var integration = new Integration(QuickCreateOverride("Integration", target)) { Target = target };
        api.AddRoute(key, target, access, integration);
    }

    private void ReadRoute(Resource route)
    {
        var properties = route.Properties.RejectUnknownKeys(RouteKeys);
        var keySetting = properties.Required("RouteKey");
        var access = _access.Read(properties);
        var isWebSocket = api.Kind == ApiKind.WebSocket;
        if (isWebSocket && keySetting.KnownText != RouteKey.Connect.Text)
        {
            if (!access.IsOpen)
            {
                throw route.Key.Error("protection of WebSocket messages cannot be reproduced", "move it to `$connect`");
            }

            route.Key.AddNote(MessageRoutesNote);
            return;
        }

        UnsupportedSettings.AddNotes(properties);
        var key = isWebSocket ? RouteKey.Connect : RouteKey.Parse(keySetting);
        var integration = properties["Target"] is { } target ? FindIntegration(target) : null;
        api.AddRoute(key, route.Key, access, integration);
    }

    // The target is `integrations/ID`.
    private Integration FindIntegration(Element target)
    {
        var id = target.FirstUnknown;
        if (stack.Find(id?.ResourceId, ResourceTypes.V2Integration) is { } integration)
        {
            return new Integration(integration.Properties);
        }

        if (id?.Cause is not null)
        {
            throw target.UnknownValueError(id);
        }

        throw target.Error("the integration is not in this template, and may map the caller's identity", "copy its resource here");
    }
}

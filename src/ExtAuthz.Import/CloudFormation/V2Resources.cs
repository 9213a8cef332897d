using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Security;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>The <c>AWS::ApiGatewayV2</c> resources that point at an HTTP or WebSocket API.</summary>
internal sealed class V2Resources(Stack stack, Api api)
{
    public const string Route = "AWS::ApiGatewayV2::Route";

    private static readonly string[] RouteProperties =
    [
        .. RouteAccess.Keys, "ApiId", "RouteKey", "Target", "ModelSelectionExpression", "RequestModels", "RequestParameters",
        "RouteResponseSelectionExpression",
    ];

    // An API with a `Target` makes its own route and stage, and this resource is the only way to protect them.
    private Element? Overrides => stack.Of(api.Name, "ApiId", "AWS::ApiGatewayV2::ApiGatewayManagedOverrides").ToList() switch
    {
        [] => null,
        [var only] => only.Properties.Only("ApiId", "Route", "Stage", "Integration"),
        var several => throw several[1].Key.Error("the API has overrides twice", "keep one"),
    };

    public static void NoteMessageRoute(Element at) =>
        at.Note("WebSocket routes other than `$connect` are left out: messages go straight to the backend");

    public void ReadStages(Element properties)
    {
        if (properties["Target"] is { } target)
        {
            api.Stages.Read(RouteKeys.Default, Overrides?["Stage"] ?? api.Source.Empty(target.Position, target.Name));
        }

        foreach (var stage in stack.Of(api.Name, "ApiId", "AWS::ApiGatewayV2::Stage"))
        {
            api.Stages.Read(stage.Properties.Required("StageName").Text, stage.Properties);
        }
    }

    public void ReadRoutes(Element properties, bool isDeclared)
    {
        if (properties["Target"] is { } target)
        {
            var none = api.Source.Empty(target.Position, target.Name);
            api.Add(
                properties["RouteKey"] is { } key ? RouteKeys.Parse(key) : RouteKeys.Default,
                target,
                RouteAccess.Read(stack, api, Overrides?["Route"]?.Only(RouteProperties) ?? none),
                new Integration(Overrides?["Integration"] ?? none) { Target = target });
        }

        foreach (var route in stack.Of(api.Name, "ApiId", Route))
        {
            api.Report.Try(() => Read(route.Key, route.Properties.Only(RouteProperties)));
        }

        if (api.Kind == ApiKind.WebSocket && isDeclared && api.Routes.Count == 0)
        {
            api.Definition.Note("the API has no `$connect` route, so anyone may connect");
            api.Add(RouteKeys.Connect, api.Definition, Access.Open, null);
        }
    }

    private void Read(Element at, Element route)
    {
        var key = route.Required("RouteKey");
        var access = RouteAccess.Read(stack, api, route);
        if (api.Kind == ApiKind.WebSocket && key.Known != RouteKeys.Connect)
        {
            NoteMessageRoute(
                access.IsOpen ? at : throw at.Error("protection of WebSocket messages cannot be reproduced", "move it to `$connect`"));
            return;
        }

        Leftovers.List(route);
        api.Add(api.Kind == ApiKind.WebSocket ? key.Text : RouteKeys.Parse(key), at, access, IntegrationOf(route["Target"]));
    }

    private Integration? IntegrationOf(Element? target) => target is null ? null
        : stack.Find(api.Values.First(target.Text)?.Resource, "AWS::ApiGatewayV2::Integration") is { } found
            ? new Integration(found.Properties)
        : api.Values.First(target.Text) is { Cause: not null } undecided ? throw target.Undecided(undecided)
        : throw target.Error("the integration is not in this template, and may map the caller's identity", "copy its resource here");
}

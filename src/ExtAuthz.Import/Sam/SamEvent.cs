using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stacks;

namespace ExtAuthz.Import.Sam;

/// <summary>An <c>Api</c> or <c>HttpApi</c> event of a function or a state machine.</summary>
internal sealed record SamEvent(Resource Owner, Element Key, Element Definition, bool IsRest)
{
    public Element Properties => Definition["Properties"] ?? Key.EmptyMapping();

    /// <summary>The logical id of the API that SAM generates for events that name none.</summary>
    public string ImplicitApiId => IsRest ? "ServerlessRestApi" : "ServerlessHttpApi";

    public string ApiId => Properties[ApiIdKey] is { } reference ? Stack.TargetOf(reference) : ImplicitApiId;

    public Element? Auth => Properties["Auth"]?.RejectUnknownKeys(
        "Authorizer", "AuthorizationScopes", "ApiKeyRequired", "ResourcePolicy", "InvokeRole", "OverrideApiAuth");

    private string ApiIdKey => IsRest ? "RestApiId" : "ApiId";

    public static IEnumerable<SamEvent> FindAll(Stack stack)
    {
        foreach (var owner in stack.PossiblyCreated(ResourceTypes.SamFunction, ResourceTypes.SamStateMachine))
        {
            foreach (var member in owner.Properties["Events"]?.Members ?? [])
            {
                var definition = member.ValueOrEmpty;
                var type = definition["Type"]?.KnownText;
                if (type is "Api" or "HttpApi")
                {
                    yield return new SamEvent(owner, member.Key, definition, IsRest: type == "Api");
                }
            }
        }
    }

    public RouteKey ReadRouteKey()
    {
        if (!IsRest && Properties["Path"] is null && Properties["Method"] is null)
        {
            return RouteKey.Default;
        }

        return RouteKey.Of(Properties.Required("Method").KnownText, Properties.Required("Path").KnownText);
    }

    public Integration CreateIntegration()
    {
        var function = Key.Resolver.References.Resources.FunctionMarker(Owner.Id);
        return new Integration(Properties) { Target = Key.WithText(function) };
    }

    /// <summary>An <c>Auth</c> that is mistyped or indented too little must not leave the route open.</summary>
    public void RejectUnknownKeys()
    {
        Definition.RejectUnknownKeys("Type", "Properties");
        Properties.RejectUnknownKeys(
            "Auth", "Method", "Path", ApiIdKey, "RouteSettings", "TimeoutInMillis", "PayloadFormatVersion", "RequestModel",
            "RequestParameters", "ResponseTransferMode", "UnescapeMappingTemplate");
    }
}

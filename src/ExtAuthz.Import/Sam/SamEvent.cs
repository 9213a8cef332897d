using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stacks;

namespace ExtAuthz.Import.Sam;

/// <summary>An <c>Api</c> or <c>HttpApi</c> event of a function or a state machine.</summary>
internal sealed record SamEvent(Resource Owner, Element Key, Element Definition, bool IsRest)
{
    private static readonly string[] EventTypes =
    [
        "Api", "HttpApi", "AlexaSkill", "CloudWatchEvent", "CloudWatchLogs", "Cognito", "DocumentDB", "DynamoDB", "EventBridgeRule",
        "IoTRule", "Kinesis", "MQ", "MSK", "S3", "SNS", "SQS", "Schedule", "ScheduleV2", "SelfManagedKafka",
    ];

    public Element Properties => Definition["Properties"] ?? Key.EmptyMapping();

    /// <summary>The logical id of the API that SAM generates for events that name none.</summary>
    public string ImplicitApiId => Key.Resolver.Qualify(IsRest ? "ServerlessRestApi" : "ServerlessHttpApi");

    public string ApiId
    {
        get
        {
            if (Properties[ApiIdKey] is not { } reference)
            {
                return ImplicitApiId;
            }

            // SAM also accepts the logical id without `Ref`.
            return reference.FirstUnknown is null ? Key.Resolver.Qualify(reference.Text) : Stack.TargetOf(reference);
        }
    }

    public Element? Auth => Properties["Auth"]?.RejectUnknownKeys(
        "Authorizer", "AuthorizationScopes", "ApiKeyRequired", "ResourcePolicy", "InvokeRole", "OverrideApiAuth");

    private string ApiIdKey => IsRest ? "RestApiId" : "ApiId";

    public static IEnumerable<SamEvent> FindAll(Stack stack)
    {
        foreach (var owner in stack.PossiblyCreated(ResourceTypes.SamFunction, ResourceTypes.SamStateMachine))
        {
            RejectMisplacedEvents(owner.Properties);
            foreach (var member in owner.Properties["Events"]?.Members ?? [])
            {
                if (member.Value is not { } definition)
                {
                    continue;
                }

                var type = ReadType(definition);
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
        var function = Key.Resolver.References.Resources.PublishedFunction(Owner.Id, Owner.Definition);
        return new Integration(Properties)
        {
            Target = Key.WithText(function),
            StartsStateMachine = Owner.Type == ResourceTypes.SamStateMachine,
        };
    }

    /// <summary>An <c>Auth</c> that is mistyped or indented too little must not leave the route open.</summary>
    public void RejectUnknownKeys()
    {
        Definition.RejectUnknownKeys("Type", "Properties", "Name", "Description", "Cors");
        Properties.RejectUnknownKeys(
            "Auth", "Method", "Path", ApiIdKey, "RouteSettings", "TimeoutInMillis", "PayloadFormatVersion", "RequestModel",
            "RequestParameters", "ResponseTransferMode", "UnescapeMappingTemplate");
    }

    // Skipping an event of an unknown type could drop a route, whose requests would then go to a wider one.
    private static string ReadType(Element definition)
    {
        var type = definition.Required("Type");
        if (!EventTypes.Contains(type.KnownText))
        {
            throw type.Error($"unknown event type {SafeText.Quote(type.Text)}", Spelling.Suggest(type.Text, EventTypes));
        }

        return type.Text;
    }

    private static void RejectMisplacedEvents(Element properties)
    {
        properties.RejectMisspellingsOf("Events");
        if (properties.Members.FirstOrDefault(member => member.Nodes.Any(IsApiEvent)) is { } misplaced)
        {
            throw KeyChecks.MisplacedKeyError(properties, misplaced.Key);
        }
    }

    private static bool IsApiEvent(Node node) => (node as MappingNode)?["Type"] is ScalarNode { Text: "Api" or "HttpApi" };
}

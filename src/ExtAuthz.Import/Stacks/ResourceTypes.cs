using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Stacks;

/// <summary>The CloudFormation and SAM resource types that the import reads.</summary>
internal static class ResourceTypes
{
    public const string RestApi = "AWS::ApiGateway::RestApi";
    public const string RestApiKey = "AWS::ApiGateway::ApiKey";
    public const string RestAuthorizer = "AWS::ApiGateway::Authorizer";
    public const string RestBasePathMapping = "AWS::ApiGateway::BasePathMapping";
    public const string RestDeployment = "AWS::ApiGateway::Deployment";
    public const string RestDomainName = "AWS::ApiGateway::DomainName";
    public const string RestGatewayResponse = "AWS::ApiGateway::GatewayResponse";
    public const string RestMethod = "AWS::ApiGateway::Method";
    public const string RestPrivateBasePathMapping = "AWS::ApiGateway::BasePathMappingV2";
    public const string RestResource = "AWS::ApiGateway::Resource";
    public const string RestStage = "AWS::ApiGateway::Stage";
    public const string RestUsagePlan = "AWS::ApiGateway::UsagePlan";
    public const string RestUsagePlanKey = "AWS::ApiGateway::UsagePlanKey";

    public const string V2Api = "AWS::ApiGatewayV2::Api";
    public const string V2ApiMapping = "AWS::ApiGatewayV2::ApiMapping";
    public const string V2Authorizer = "AWS::ApiGatewayV2::Authorizer";
    public const string V2DomainName = "AWS::ApiGatewayV2::DomainName";
    public const string V2Integration = "AWS::ApiGatewayV2::Integration";
    public const string V2ManagedOverrides = "AWS::ApiGatewayV2::ApiGatewayManagedOverrides";
    public const string V2Route = "AWS::ApiGatewayV2::Route";
    public const string V2RoutingRule = "AWS::ApiGatewayV2::RoutingRule";
    public const string V2Stage = "AWS::ApiGatewayV2::Stage";

    public const string SamPrefix = "AWS::Serverless::";
    public const string SamApplication = SamPrefix + "Application";
    public const string SamFunction = SamPrefix + "Function";
    public const string SamHttpApi = SamPrefix + "HttpApi";
    public const string SamRestApi = SamPrefix + "Api";
    public const string SamStateMachine = SamPrefix + "StateMachine";
    public const string SamWebSocketApi = SamPrefix + "WebSocketApi";

    public const string NestedStack = "AWS::CloudFormation::Stack";

    private const string RestPrefix = "AWS::ApiGateway::";
    private const string V2Prefix = "AWS::ApiGatewayV2::";

    private static readonly string[] RestNames =
    [
        "Account", "ApiKey", "Authorizer", "BasePathMapping", "BasePathMappingV2", "ClientCertificate", "Deployment", "DocumentationPart",
        "DocumentationVersion", "DomainName", "DomainNameAccessAssociation", "DomainNameV2", "GatewayResponse", "Method", "Model",
        "RequestValidator", "Resource", "RestApi", "Stage", "UsagePlan", "UsagePlanKey", "VpcLink",
    ];

    private static readonly string[] V2Names =
    [
        "Api", "ApiGatewayManagedOverrides", "ApiMapping", "Authorizer", "Deployment", "DomainName", "Integration", "IntegrationResponse",
        "Model", "Route", "RouteResponse", "RoutingRule", "Stage", "VpcLink",
    ];

    private static readonly string[] SamNames =
    [
        "Api", "Application", "CapacityProvider", "Connector", "Function", "GraphQLApi", "HttpApi", "LayerVersion", "SimpleTable",
        "StateMachine", "WebSocketApi",
    ];

    private static readonly HashSet<string> KnownTypes =
    [
        .. RestNames.Select(name => RestPrefix + name),
        .. V2Names.Select(name => V2Prefix + name),
        .. SamNames.Select(name => SamPrefix + name),
        NestedStack,
    ];

    public static bool MayAffectApi(string type) => KnownTypes.Contains(type);

    /// <summary>Skipping a resource with a mistyped type could drop a route, whose requests would then go to a wider one.</summary>
    public static void RejectMistyped(Element type)
    {
        var text = type.KnownText;
        if (KnownTypes.Contains(text) || text == NestedStack + "Set")
        {
            return;
        }

        var intended = Spelling.Closest(text, KnownTypes);
        if (intended is not null)
        {
            throw type.Error($"unknown resource type {SafeText.Quote(text)}", $"did you mean `{intended}`?");
        }

        if (text.Contains("::ApiGateway", StringComparison.OrdinalIgnoreCase) || text.StartsWith(SamPrefix, StringComparison.Ordinal))
        {
            type.AddNote($"the resource type {SafeText.Quote(text)} is unknown, and is left out: check that it adds no route");
        }
    }
}

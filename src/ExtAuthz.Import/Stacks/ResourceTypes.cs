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
    public const string RestPrivateDomainName = "AWS::ApiGateway::DomainNameV2";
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
    public const string V2Stage = "AWS::ApiGatewayV2::Stage";

    public const string SamPrefix = "AWS::Serverless::";
    public const string SamApplication = SamPrefix + "Application";
    public const string SamFunction = SamPrefix + "Function";
    public const string SamHttpApi = SamPrefix + "HttpApi";
    public const string SamRestApi = SamPrefix + "Api";
    public const string SamStateMachine = SamPrefix + "StateMachine";
    public const string SamWebSocketApi = SamPrefix + "WebSocketApi";

    public const string NestedStack = "AWS::CloudFormation::Stack";
}

namespace ExtAuthz.Import.OpenApi;

/// <summary>The names of API Gateway's OpenAPI extensions.</summary>
internal static class Extensions
{
    public const string Prefix = "x-amazon-apigateway-";
    public const string ApiKeySource = Prefix + "api-key-source";
    public const string Auth = Prefix + "auth";
    public const string Authorizer = Prefix + "authorizer";
    public const string AuthType = Prefix + "authtype";
    public const string BinaryMediaTypes = Prefix + "binary-media-types";
    public const string Cors = Prefix + "cors";
    public const string EndpointConfiguration = Prefix + "endpoint-configuration";
    public const string GatewayResponses = Prefix + "gateway-responses";
    public const string ImportExportVersion = Prefix + "importexport-version";
    public const string Integration = Prefix + "integration";
    public const string Policy = Prefix + "policy";
}

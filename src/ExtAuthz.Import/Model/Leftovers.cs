using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Model;

/// <summary>Lists the settings that have no counterpart here, whichever format spells them.</summary>
internal static class Leftovers
{
    public const string GatewayResponses = "gateway responses are left out: refusals have API Gateway's default bodies";
    public const string ResponseMappings = "response mappings are left out: the client gets the backend's answer as it is";

    private static readonly (string Note, string[] Keys)[] Kinds =
    [
        ("request validation is left out: the backend must check its own input",
            ["x-amazon-apigateway-request-validator", "RequestValidatorId", "RequestModel", "RequestModels"]),
        (GatewayResponses, ["x-amazon-apigateway-gateway-responses", "GatewayResponses"]),
        (ResponseMappings, ["ResponseParameters", "IntegrationResponses"]),
        ("binary media types are left out: bodies pass unchanged", ["x-amazon-apigateway-binary-media-types", "BinaryMediaTypes"]),
        ("compression is left out", ["x-amazon-apigateway-minimum-compression-size", "MinimumCompressionSize"]),
        ("access logs are left out: see `serve --log-decisions`", ["AccessLogSetting", "AccessLogSettings"]),
        ("response caching is left out", ["CacheClusterEnabled"]),
        ("canary releases are left out", ["CanarySetting", "DeploymentCanarySettings"]),
        ("the client certificate for backends is left out", ["ClientCertificateId"]),
        ("TLS settings for the backend are left out: see `caFile`", ["TlsConfig"]),
    ];

    private static readonly Dictionary<string, string> Notes = Kinds
        .SelectMany(kind => kind.Keys.Select(key => KeyValuePair.Create(key, kind.Note)))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    public static void List(Element settings)
    {
        foreach (var key in settings.Keys.Where(key => Notes.ContainsKey(key.Name)))
        {
            key.Note(Notes[key.Name]);
        }
    }
}

using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Model;

/// <summary>Lists the settings that have no counterpart here, whichever format spells them.</summary>
internal static class Leftovers
{
    private static readonly (string Note, string[] Keys)[] Kinds =
    [
        ("request validation is left out: the backend must check its own input",
            ["x-amazon-apigateway-request-validator", "RequestValidatorId", "RequestModel", "RequestModels"]),
        ("gateway responses are left out: refusals have API Gateway's default bodies", ["x-amazon-apigateway-gateway-responses", "GatewayResponses"]),
        ("response mappings are left out: the client gets the backend's answer as it is", ["ResponseParameters", "IntegrationResponses"]),
        ("binary media types and compression are left out",
            ["x-amazon-apigateway-binary-media-types", "BinaryMediaTypes", "x-amazon-apigateway-minimum-compression-size", "MinimumCompressionSize"]),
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
        foreach (var member in settings.Members.Where(member => Notes.ContainsKey(member.Name)))
        {
            member.Key.Note(Notes[member.Name]);
        }
    }
}

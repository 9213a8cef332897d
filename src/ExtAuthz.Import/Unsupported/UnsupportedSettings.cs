using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Unsupported;

/// <summary>Adds a note for each setting that the config has no equivalent of, in any of the formats.</summary>
internal static class UnsupportedSettings
{
    public const string ResponseMappingsNote = "response mappings are left out: the client gets the backend's response unchanged";

    private const string ValidationNote = "request validation is left out: the backend must validate its own input";
    private const string CompressionNote = "compression is left out";
    private const string AccessLogsNote = "access logs are left out: see `serve --log-decisions`";
    private const string CanaryNote = "canary releases are left out";

    private static readonly Dictionary<string, string> NotesByKey = new(StringComparer.OrdinalIgnoreCase)
    {
        ["x-amazon-apigateway-request-validator"] = ValidationNote,
        ["RequestValidatorId"] = ValidationNote,
        ["RequestModel"] = ValidationNote,
        ["RequestModels"] = ValidationNote,
        ["ResponseParameters"] = ResponseMappingsNote,
        ["IntegrationResponses"] = ResponseMappingsNote,
        ["x-amazon-apigateway-minimum-compression-size"] = CompressionNote,
        ["MinimumCompressionSize"] = CompressionNote,
        ["AccessLogSetting"] = AccessLogsNote,
        ["AccessLogSettings"] = AccessLogsNote,
        ["CanarySetting"] = CanaryNote,
        ["DeploymentCanarySettings"] = CanaryNote,
        ["CacheClusterEnabled"] = "response caching is left out",
        ["ClientCertificateId"] = "the client certificate for backends is left out",
        ["TlsConfig"] = "TLS settings for the backend are left out: see `caFile`",
    };

    public static void AddNotes(Element settings)
    {
        foreach (var key in settings.Keys)
        {
            if (NotesByKey.TryGetValue(key.Name, out var note))
            {
                key.AddNote(note);
            }
        }
    }
}

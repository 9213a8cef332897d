using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.OpenApi;

/// <summary>Tells from its extensions whether a standalone OpenAPI document describes a REST API or an HTTP API.</summary>
internal sealed class ApiKindDetector
{
    private const string RestIdentitySourceHint = "identitySource method.request";

    private static readonly string[] RestHints =
    [
        "providerARNs", "issuers", "type token", RestIdentitySourceHint, Extensions.Policy, Extensions.ApiKeySource,
        Extensions.GatewayResponses,
    ];

    private static readonly string[] HttpHints =
    [
        "payloadFormatVersion", "authorizerPayloadFormatVersion", "jwtConfiguration", "$default", "/$default", Extensions.Cors,
        Extensions.ImportExportVersion,
    ];

    private readonly Element _document;

    // The names of the extensions, the keys inside them, and `type VALUE` for each of their types.
    private readonly HashSet<string> _hints = new(StringComparer.OrdinalIgnoreCase);

    public ApiKindDetector(Element document)
    {
        _document = document;
        CollectHints(document.Node, isInExtension: false);
    }

    public bool HasExtensions => _hints.Any(IsExtension);

    public ApiKind Detect()
    {
        if (_document.Resolver.Values.Option("API_TYPE") is { } option)
        {
            return option switch
            {
                "rest" or "REST" => ApiKind.Rest,
                "http" or "HTTP" => ApiKind.Http,
                _ => throw _document.Error("API_TYPE is neither `rest` nor `http`", "check --set"),
            };
        }

        // HTTP APIs do not accept Swagger 2.
        if (_document["swagger"] is not null || _hints.Overlaps(RestHints))
        {
            return ApiKind.Rest;
        }

        if (_hints.Overlaps(HttpHints))
        {
            return ApiKind.Http;
        }

        return HasExtensions ? ApiKind.Rest : ApiKind.Http;
    }

    private static bool IsExtension(string key) => key.StartsWith(Extensions.Prefix, StringComparison.Ordinal);

    private static bool IsRestIdentitySource(Entry entry) =>
        entry.Key.Text == "identitySource"
        && entry.Value is ScalarNode source
        && source.Text.StartsWith("method.", StringComparison.Ordinal);

    private void CollectHints(Node node, bool isInExtension)
    {
        if (node is not MappingNode mapping)
        {
            return;
        }

        foreach (var entry in mapping.Entries)
        {
            var key = entry.Key.Text;
            if (isInExtension && key == "type" && entry.Value is ScalarNode type)
            {
                _hints.Add($"type {type.Text}");
            }
            else if (isInExtension && IsRestIdentitySource(entry))
            {
                _hints.Add(RestIdentitySourceHint);
            }
            else if (isInExtension || IsExtension(key) || key.EndsWith(RouteKey.Default.Text, StringComparison.Ordinal))
            {
                _hints.Add(key);
            }

            // The any-method extension holds an ordinary operation.
            var entersExtension = IsExtension(key) && key != RouteKey.AnyMethodExtension;
            CollectHints(entry.Value, isInExtension || entersExtension);
        }
    }
}

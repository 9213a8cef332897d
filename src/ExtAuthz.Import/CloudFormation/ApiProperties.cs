using ExtAuthz.Import.Apis;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Unsupported;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>Reads the properties of the API resource itself.</summary>
internal static class ApiProperties
{
    public static void Read(Api api, Element properties)
    {
        properties.RejectMisspellingsOf("Body", "BodyS3Location");
        if (LoadOpenApiDocument(properties["Body"], properties["BodyS3Location"]) is { } document)
        {
            var basePathMode = properties["BasePath"] ?? properties["Parameters"]?["basePath"];
            var prefix = document.Resolver.Scalar(document.Position, "basePath", PathPrefix(document, basePathMode));
            new OpenApiReader(api, document, prefix.KnownText).AddRoutes();
        }

        if (properties["CloneFrom"] is { } original)
        {
            throw original.Error(
                "the API is a clone of another, whose routes and protection are not in the file",
                "import an export of it");
        }

        ReadCommonSettings(api, properties);
    }

    /// <summary>The settings that CloudFormation and SAM spell alike. They override those of the OpenAPI document.</summary>
    public static void ReadCommonSettings(Api api, Element properties)
    {
        properties.RejectMisspellingsOf("Policy", "EndpointConfiguration", "DisableExecuteApiEndpoint");
        UnsupportedSettings.AddNotes(properties);
        api.Cors.ReadHttpApiCors(properties["CorsConfiguration"]);
        api.UsagePlans.ReadKeySource(properties["ApiKeySourceType"] ?? properties["ApiKeySelectionExpression"]);
        api.Policy.ReadDocument(properties["Policy"]);
        var endpoint = properties["EndpointConfiguration"] ?? properties["Parameters"]?["endpointConfigurationTypes"];
        api.Network.ReadEndpointConfiguration(endpoint);
        api.ReadLast(() => api.Domains.ReadDisableExecuteApiEndpoint(properties));
        api.ReadLast(() => api.BinaryMediaTypes.Read(properties, "BinaryMediaTypes"));
    }

    /// <summary>Null if the API has neither an inline document nor the location of one.</summary>
    public static Element? LoadOpenApiDocument(Element? inline, Element? location)
    {
        if ((inline ?? location) is not { } setting)
        {
            return null;
        }

        var document = inline is null ? setting.Resolver.Links.Load(setting) : setting.Resolver.ParseEmbedded(setting);
        if (!OpenApiFile.IsOpenApi(document) && document["paths"] is null)
        {
            throw setting.Error("this is not an OpenAPI document", "check that it has `openapi` or `swagger`, and `paths`");
        }

        return document;
    }

    private static string PathPrefix(Element document, Element? basePathMode)
    {
        switch (basePathMode?.KnownText.ToLowerInvariant())
        {
            case "prepend":
                return OpenApiServers.BasePath(document);
            case "split":
                // The first segment is dropped.
                var parts = OpenApiServers.BasePath(document).Split('/', 3);
                return parts.Length == 3 ? "/" + parts[2] : "";
            default:
                return "";
        }
    }
}

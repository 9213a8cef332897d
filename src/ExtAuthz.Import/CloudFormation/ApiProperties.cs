using ExtAuthz.Import.Model;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Security;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.CloudFormation;

/// <summary>The properties of an API resource itself.</summary>
internal static class ApiProperties
{
    public static void Read(Api api, Element properties)
    {
        if (Body(api, properties["Body"], properties["BodyS3Location"]) is { } body)
        {
            var prefix = (properties["BasePath"] ?? properties["Parameters"]?["basePath"])?.Known.ToLowerInvariant() switch
            {
                "prepend" => OpenApiFile.BasePath(body),
                "split" when OpenApiFile.BasePath(body).Split('/', 3) is [_, _, var rest] => $"/{rest}",
                _ => "",
            };
            new OpenApiReader(api, body, api.Source.Scalar(body.Position, "basePath", prefix).Known).AddRoutes();
        }

        if (properties["CloneFrom"] is { } original)
        {
            throw original.Error("the API is a copy of another, whose routes and protection are not in the file", "import an export of it");
        }

        ReadShared(api, properties);
    }

    /// <summary>What SAM's APIs spell as CloudFormation's do. It goes over what the OpenAPI document set.</summary>
    public static void ReadShared(Api api, Element properties)
    {
        Leftovers.List(properties);
        api.Cors.Read(properties["CorsConfiguration"]);
        api.ReadKeySource(properties["ApiKeySourceType"] ?? properties["ApiKeySelectionExpression"]);
        api.Policy.Read(properties["Policy"]);
        Networks.ReadEndpoint(api, properties["EndpointConfiguration"] ?? properties["Parameters"]?["endpointConfigurationTypes"]);
    }

    public static Element? Body(Api api, Element? inline, Element? location)
    {
        var body = inline is not null ? api.Source.Unpack(inline) : location is not null ? api.Source.Links.Load(location) : null;
        return body is null || OpenApiFile.IsOne(body) || body["paths"] is not null
            ? body
            : throw (inline ?? location)!.Error("this is not an OpenAPI document", "check that it has `openapi` or `swagger`, and `paths`");
    }
}

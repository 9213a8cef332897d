using System.Text.RegularExpressions;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.OpenApi;

/// <summary>An OpenAPI document on its own, which must also tell the type of its API and its stage.</summary>
internal static partial class OpenApiFile
{
    private const string Extension = "x-amazon-apigateway-";

    private static readonly string[] RestSigns =
        ["providerARNs", "issuers", "type token", $"{Extension}policy", $"{Extension}api-key-source", $"{Extension}gateway-responses"];

    private static readonly string[] HttpSigns =
    [
        "payloadFormatVersion", "authorizerPayloadFormatVersion", "jwtConfiguration", "$default", "/$default", $"{Extension}cors",
        $"{Extension}importexport-version",
    ];

    public static bool IsOne(Element root) => root.IsMapping && (root["openapi"] ?? root["swagger"]) is not null;

    public static Api Read(Element document)
    {
        var signs = Signs(document.Node).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var api = new Api(Path.GetFileName(document.Position.File), KindOf(document, signs), document);
        var host = Host().Match(document["host"]?.Text ?? Server(document)?["url"]?.Text ?? "");
        api.Home = host.Success ? (host.Groups[1].Value, host.Groups[2].Value) : null;

        // An export gives its stage as the base path. In plain OpenAPI, the base path is part of every route.
        var (basePath, at) = (BasePath(document), document["basePath"] ?? Server(document) ?? document);
        var isGateway = host.Success || HasExtension(signs);
        new OpenApiReader(api, document, isGateway ? "" : document.Source.Scalar(at.Position, at.Name, basePath).Known).AddRoutes();
        if (isGateway && basePath.Length > 0)
        {
            // A policy's denials depend on the stage, which a file that people wrote may not have as its base path.
            if (basePath.LastIndexOf('/') == 0 && (host.Success || !api.Policy.NamesPaths) && api.Stages.Only is null)
            {
                api.Stages.Add(basePath[1..], at);
            }
            else
            {
                at.Note("the base path is left out, as API Gateway does unless it is told otherwise");
            }
        }

        return api;
    }

    /// <summary>Empty, or a path with no final slash.</summary>
    public static string BasePath(Element document)
    {
        var server = Server(document);
        var url = document["basePath"]?.Text ?? ServerVariable().Replace(
            server?["url"]?.Text ?? "",
            variable => server!["variables"]?.Named(variable.Groups[1].Value)?["default"]?.Text ?? "");
        var path = url.StartsWith('/') ? url : url.Split("://")[^1].Split('/', 2).ElementAtOrDefault(1) ?? "";
        return path.Trim('/') is { Length: > 0 } trimmed ? $"/{trimmed}" : "";
    }

    private static Element? Server(Element document) => document["servers"]?.Items.FirstOrDefault();

    private static ApiKind KindOf(Element document, HashSet<string> signs) => document.Source.Values.Option("API_TYPE") switch
    {
        "rest" or "REST" => ApiKind.Rest,
        "http" or "HTTP" => ApiKind.Http,
        not null => throw document.Error("API_TYPE is neither `rest` nor `http`", "check --set"),
        _ when document["swagger"] is not null || signs.Overlaps(RestSigns) => ApiKind.Rest,
        _ => !signs.Overlaps(HttpSigns) && HasExtension(signs) ? ApiKind.Rest : ApiKind.Http,
    };

    private static bool HasExtension(HashSet<string> signs) => signs.Any(sign => sign.StartsWith(Extension, StringComparison.Ordinal));

    /// <summary>The names of API Gateway's extensions, and the keys and types inside them.</summary>
    private static IEnumerable<string> Signs(Node root)
    {
        Stack<(Node Node, bool IsExtension)> waiting = new([(root, false)]);
        while (waiting.TryPop(out var next))
        {
            foreach (var (key, value) in (next.Node as MappingNode)?.Entries ?? [])
            {
                var isExtension = key.Text.StartsWith(Extension, StringComparison.Ordinal);
                waiting.Push((value, (isExtension && key.Text != RouteKeys.AnyMethod) || next.IsExtension));
                if (isExtension || next.IsExtension || key.Text.EndsWith(RouteKeys.Default, StringComparison.Ordinal))
                {
                    yield return key.Text == "type" && value is ScalarNode type ? $"type {type.Text}" : key.Text;
                }
            }
        }
    }

    [GeneratedRegex(@"\A(?:https://)?([a-z0-9]+)\.execute-api\.([a-z0-9-]+)\.amazonaws\.com")]
    private static partial Regex Host();

    [GeneratedRegex(@"\{([^{}]+)\}")]
    private static partial Regex ServerVariable();
}

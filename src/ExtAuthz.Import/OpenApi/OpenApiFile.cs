using System.Text.RegularExpressions;
using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.OpenApi;

/// <summary>Reads a standalone OpenAPI file. With no template around it, the API's type and stage come from the file too.</summary>
internal static partial class OpenApiFile
{
    public static bool IsOpenApi(Element root) => root.IsMapping && (root["openapi"] ?? root["swagger"]) is not null;

    public static Api Read(Element document)
    {
        var detector = new ApiKindDetector(document);
        var declaration = new ApiDeclaration(Path.GetFileName(document.Position.File), detector.Detect(), document);
        var server = OpenApiServers.First(document);
        var host = ExecuteApiHost().Match(document["host"]?.Text ?? server?["url"]?.Text ?? "");
        if (host.Success)
        {
            declaration = declaration with { DeployedId = host.Groups["id"].Value, DeployedRegion = host.Groups["region"].Value };
        }

        var api = new Api(declaration);
        var basePath = (document["basePath"] ?? server ?? document).WithText(OpenApiServers.BasePath(document));
        if (host.Success || detector.HasExtensions)
        {
            new OpenApiReader(api, document).AddRoutes();
            UseBasePathAsStage(api, basePath);
        }
        else
        {
            // In plain OpenAPI the base path is part of every route.
            new OpenApiReader(api, document, basePath.KnownText).AddRoutes();
        }

        return api;
    }

    // An export's base path is its stage. In a hand-written file it may not be, and a wrong stage would make a policy's Deny miss.
    private static void UseBasePathAsStage(Api api, Element basePath)
    {
        var path = basePath.Text;
        if (path.Length == 0)
        {
            return;
        }

        var isOneSegment = path.LastIndexOf('/') == 0;
        var isExport = api.Declaration.DeployedId is not null;
        if (isOneSegment && (isExport || !api.Policy.DependsOnStage) && api.Stages.OnlyStage is null)
        {
            api.Stages.GetOrAdd(path[1..], basePath);
        }
        else
        {
            basePath.AddNote("the base path is left out, as API Gateway does by default");
        }
    }

    [GeneratedRegex(@"\A(?:https://)?(?<id>[a-z0-9]+)\.execute-api\.(?<region>[a-z0-9-]+)\.amazonaws\.com")]
    private static partial Regex ExecuteApiHost();
}

using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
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
        var kind = detector.Detect();
        var server = OpenApiServers.First(document);
        var host = ExecuteApiHost().Match(document["host"]?.Text ?? server?["url"]?.Text ?? "");
        var isExport = host.Success && IsOnAws(host);
        var declaration = new ApiDeclaration(Path.GetFileName(document.Position.File), kind, document)
        {
            DeployedId = isExport ? host.Groups["id"].Value : null,
            DeployedRegion = isExport ? host.Groups["region"].Value : null,
            IsPlainOpenApi = !isExport && !detector.HasExtensions,
        };

        var api = new Api(declaration);
        var basePath = (document["basePath"] ?? server ?? document).WithText(OpenApiServers.BasePath(document));
        if (!declaration.IsPlainOpenApi)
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

    private static bool IsOnAws(Match host) => AwsPartition.All.Any(partition => partition.Domain == host.Groups["domain"].Value);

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

    [GeneratedRegex(@"\A(?:https://)?(?<id>[a-z0-9]+)\.execute-api\.(?<region>[a-z0-9-]+)\.(?<domain>[a-z0-9.-]+)")]
    private static partial Regex ExecuteApiHost();
}

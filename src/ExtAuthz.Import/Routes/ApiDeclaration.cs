using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Routes;

internal enum ApiKind
{
    Http,
    Rest,
    WebSocket,
}

/// <summary>Which API is being imported, and where the file declares it.</summary>
internal sealed record ApiDeclaration(string Name, ApiKind Kind, Element Element)
{
    /// <summary>The API's id on AWS, if the file is an export.</summary>
    public string? DeployedId { get; init; }

    /// <summary>The API's region on AWS, if the file is an export.</summary>
    public string? DeployedRegion { get; init; }

    /// <summary>True for an OpenAPI file that was not written for API Gateway.</summary>
    public bool IsPlainOpenApi { get; init; }

    public DeploymentValues Values => Element.Resolver.Values;

    public ImportReport Report => Element.Resolver.Report;

    public string KindName => Kind switch
    {
        ApiKind.Http => "HTTP",
        ApiKind.Rest => "REST",
        ApiKind.WebSocket => "WebSocket",
    };

    /// <summary>On a REST API, <c>/items/</c> and <c>/items</c> are one resource. As two routes, one could bypass the other.</summary>
    public RouteKey Normalize(RouteKey key, Element declaration)
    {
        var withoutSlash = key.WithoutTrailingSlash();
        if (Kind != ApiKind.Rest || IsPlainOpenApi || withoutSlash == key)
        {
            return key;
        }

        declaration.AddNote("a trailing slash is dropped, as a REST API does: both spellings match, and the backend gets the client's");
        return withoutSlash;
    }
}

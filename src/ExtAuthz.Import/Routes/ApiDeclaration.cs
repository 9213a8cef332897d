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

    public DeploymentValues Values => Element.Resolver.Values;

    public ImportReport Report => Element.Resolver.Report;

    public string KindName => Kind switch
    {
        ApiKind.Http => "HTTP",
        ApiKind.Rest => "REST",
        ApiKind.WebSocket => "WebSocket",
    };
}

using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.OpenApi;

/// <summary>A security scheme that an operation requires, by name.</summary>
internal sealed record SecurityRequirement(string SchemeName, List<string> Scopes, Element Declaration)
{
    public string QuotedName => SafeText.Quote(SchemeName);
}

/// <summary>An OpenAPI operation. SAM may change it before it becomes a route.</summary>
internal sealed class Operation(RouteKey key, Element declaration)
{
    public RouteKey Key => key;

    public Element Declaration => declaration;

    public Integration? Integration { get; set; }

    public List<SecurityRequirement> Security { get; } = [];

    /// <summary>True if it has its own <c>security</c>, even an empty one, so that the document's does not apply.</summary>
    public bool OverridesRootSecurity { get; set; }

    public bool ApiKeyRequired { get; set; }
}

using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.OpenApi;

/// <summary>An entry of <c>securitySchemes</c> or <c>securityDefinitions</c>.</summary>
internal sealed class SecurityScheme(Element definition)
{
    public Element Definition => definition;

    public Element? AuthorizerExtension => definition[Extensions.Authorizer];

    public Element? DiscoveryUrl => definition["openIdConnectUrl"];

    /// <summary>An export without authorizers still has their <c>authtype</c>.</summary>
    public bool HasExtensions => AuthorizerExtension is not null || definition[Extensions.AuthType] is not null;

    public bool IsSigV4 => LowerCase(Extensions.AuthType) == "awssigv4";

    public bool IsApiKey => !HasExtensions && LowerCase("type") == "apikey" && IsInHeader && LowerCase("name") == "x-api-key";

    /// <summary>True if API Gateway ignores the scheme when it deploys the document.</summary>
    public bool IsDocumentationOnly => !HasExtensions && !IsApiKey;

    public bool IsBearer => LowerCase("scheme") == "bearer";

    public bool IsJwt => LowerCase("type") switch
    {
        "openidconnect" or "oauth2" => true,
        "http" => IsBearer && LowerCase("bearerFormat") == "jwt",
        _ => false,
    };

    /// <summary>The header of the credential. <c>Unused</c> is AWS's filler for an authorizer that has identity sources.</summary>
    public string? Header
    {
        get
        {
            var name = IsInHeader ? definition["name"]?.Text : null;
            return name == "Unused" ? null : name;
        }
    }

    private bool IsInHeader => LowerCase("in") == "header";

    private string? LowerCase(string key) => definition[key]?.KnownText.ToLowerInvariant();
}

using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.OpenApi;

/// <summary>Turns an operation's security requirements into its route's access. A scheme that cannot be enforced is an error.</summary>
internal sealed class SecuritySchemes(Api api, Element document)
{
    // SAM uses these three names without declaring them.
    public const string Iam = "AWS_IAM";
    public const string None = "NONE";
    private const string SamApiKey = "api_key";

    private readonly Dictionary<string, Func<Authorizer>> _samAuthorizers = [];

    /// <summary>Declares one of SAM's authorizers. It replaces a scheme of the same name.</summary>
    public void AddSamAuthorizer(Member declaration, Func<string, Authorizer> read) =>
        _samAuthorizers[declaration.Name] = () => GetOrAddAuthorizer(declaration.Name, declaration.Key, read);

    public RouteAccess AccessOf(Operation operation)
    {
        var access = RouteAccess.Open with { ApiKeyRequired = operation.ApiKeyRequired };
        foreach (var requirement in operation.Security)
        {
            if (RequiresApiKey(requirement))
            {
                access = access with { ApiKeyRequired = true };
            }
            else if (FindAuthorizer(requirement) is { } authorizer)
            {
                access = WithAuthorizer(access, authorizer, requirement);
            }
        }

        return access;
    }

    public bool RequiresAuthorizer(SecurityRequirement requirement) => requirement.SchemeName != None && !RequiresApiKey(requirement);

    private static string? LowerCase(Element? value) => value?.KnownText.ToLowerInvariant();

    private static bool IsApiKeyScheme(Element scheme)
    {
        if (scheme[Extensions.Authorizer] is not null || scheme[Extensions.AuthType] is not null)
        {
            return false;
        }

        return LowerCase(scheme["type"]) == "apikey" && LowerCase(scheme["in"]) == "header" && LowerCase(scheme["name"]) == "x-api-key";
    }

    private static bool IsPlainJwtScheme(Element scheme) => LowerCase(scheme["type"]) switch
    {
        "openidconnect" or "oauth2" => true,
        "http" => LowerCase(scheme["scheme"]) == "bearer" && LowerCase(scheme["bearerFormat"]) == "jwt",
        _ => false,
    };

    // `Unused` is AWS's filler for an authorizer that has identity sources.
    private static string? HeaderOf(Element scheme)
    {
        var name = LowerCase(scheme["in"]) == "header" ? scheme["name"]?.Text : null;
        return name == "Unused" ? null : name;
    }

    private static RouteAccess WithAuthorizer(RouteAccess access, Authorizer authorizer, SecurityRequirement requirement)
    {
        if (access.Authorizer is null)
        {
            return access with { Authorizer = authorizer, Scopes = requirement.Scopes };
        }

        var schemeName = SafeText.Quote(requirement.SchemeName);
        if (access.Authorizer != authorizer)
        {
            throw requirement.Declaration.Error(
                $"the operation requires `{access.Authorizer.Name}` and {schemeName}, but a route has one authorizer",
                "keep one");
        }

        if (access.Scopes.ToHashSet().SetEquals(requirement.Scopes))
        {
            return access;
        }

        if (!authorizer.RequiresAllScopes)
        {
            throw requirement.Declaration.Error($"the operation requires {schemeName} twice, with different scopes", "keep one");
        }

        requirement.Declaration.AddNote("of several alternative lists of scopes, only the first is kept");
        return access;
    }

    private bool RequiresApiKey(SecurityRequirement requirement)
    {
        if (_samAuthorizers.ContainsKey(requirement.SchemeName))
        {
            return false;
        }

        if (FindScheme(requirement.SchemeName) is { } scheme)
        {
            return IsApiKeyScheme(scheme);
        }

        return requirement.SchemeName == SamApiKey && document.Resolver.Template is not null;
    }

    // Real files use either section in either version of the format.
    private Element? FindScheme(string name) =>
        document["components"]?["securitySchemes"]?.FindExact(name) ?? document["securityDefinitions"]?.FindExact(name);

    private Authorizer? FindAuthorizer(SecurityRequirement requirement)
    {
        var schemeName = requirement.SchemeName;
        if (_samAuthorizers.TryGetValue(schemeName, out var readSamAuthorizer))
        {
            return readSamAuthorizer();
        }

        if (FindScheme(schemeName) is not { } scheme)
        {
            return schemeName switch
            {
                None => null,
                Iam => api.Authorizers.GetOrAddIam(requirement.Declaration),
                _ => throw requirement.Declaration.Error($"the security scheme {SafeText.Quote(schemeName)} is not declared", "declare it"),
            };
        }

        if (LowerCase(scheme[Extensions.AuthType]) == "awssigv4")
        {
            return api.Authorizers.GetOrAddIam(scheme);
        }

        return GetOrAddAuthorizer(schemeName, scheme, name => ReadScheme(name, schemeName, scheme));
    }

    private Authorizer GetOrAddAuthorizer(string schemeName, Element declaration, Func<string, Authorizer> read) =>
        api.Authorizers.GetOrAdd($"scheme {schemeName}", schemeName, declaration, read);

    private Authorizer ReadScheme(string name, string schemeName, Element scheme)
    {
        var discoveryUrl = scheme["openIdConnectUrl"];
        if (scheme[Extensions.Authorizer] is { } extension)
        {
            return api.AuthorizerReader.Read(name, extension, HeaderOf(scheme), discoveryUrl);
        }

        // An export without extensions keeps the type of an authorizer, and drops its definition.
        var isIncompleteExport = scheme[Extensions.AuthType] is not null;
        if (!isIncompleteExport && IsPlainJwtScheme(scheme))
        {
            return api.AuthorizerReader.Jwt.ReadPlainScheme(name, discoveryUrl);
        }

        var fix = "export the API with its authorizers and extensions, or add `x-amazon-apigateway-authorizer`";
        if (!isIncompleteExport && LowerCase(scheme["scheme"]) == "bearer")
        {
            fix = "add `bearerFormat: JWT` if its tokens are JWTs, or else `x-amazon-apigateway-authorizer`";
        }

        throw scheme.Error(
            $"the security scheme {SafeText.Quote(schemeName)} does not say how to check a caller, so it cannot be reproduced",
            fix);
    }
}

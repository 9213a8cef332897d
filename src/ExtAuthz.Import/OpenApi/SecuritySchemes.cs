using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;

namespace ExtAuthz.Import.OpenApi;

/// <summary>Turns an operation's security requirements into its route's access. A requirement never turns into an open route.</summary>
internal sealed class SecuritySchemes(Api api, Element document)
{
    // SAM uses these three names without declaring them.
    public const string Iam = "AWS_IAM";
    public const string None = "NONE";
    private const string SamApiKey = "api_key";

    private const string IgnoreOption = "IGNORE_SCHEMES";

    private readonly Dictionary<string, Func<Authorizer>> _samAuthorizers = [];

    private bool IsInTemplate => document.Resolver.Template is not null;

    /// <summary>Declares one of SAM's authorizers. It replaces a scheme of the same name.</summary>
    public void AddSamAuthorizer(Member declaration, Func<string, Authorizer> read) =>
        _samAuthorizers[declaration.Name] = () => GetOrAddAuthorizer(declaration.Name, declaration.Key, read);

    public RouteAccess AccessOf(Operation operation)
    {
        var isDeployedByApiGateway = IsInTemplate || operation.Integration is not null;
        var access = RouteAccess.Open with { ApiKeyRequired = operation.ApiKeyRequired };
        List<SecurityRequirement> unenforced = [];
        foreach (var requirement in operation.Security)
        {
            var isDocumentationOnly = FindScheme(requirement) is { IsDocumentationOnly: true };
            if (isDocumentationOnly && api.Values.ListOption(IgnoreOption).Contains(requirement.SchemeName))
            {
                requirement.Declaration.AddNote($"the security scheme {requirement.QuotedName} is ignored: the backend must check it");
            }
            else if (isDocumentationOnly && isDeployedByApiGateway)
            {
                unenforced.Add(requirement);
            }
            else if (RequiresApiKey(requirement))
            {
                access = access with { ApiKeyRequired = true };
            }
            else if (FindAuthorizer(requirement) is { } authorizer)
            {
                access = WithAuthorizer(access, authorizer, requirement);
            }
        }

        return unenforced.Aggregate(access, WithUnenforcedScheme);
    }

    public bool RequiresAuthorizer(SecurityRequirement requirement) => requirement.SchemeName != None && !RequiresApiKey(requirement);

    private static RouteAccess WithAuthorizer(RouteAccess access, Authorizer authorizer, SecurityRequirement requirement)
    {
        if (access.Authorizer is null)
        {
            return access with { Authorizer = authorizer, Scopes = requirement.Scopes };
        }

        if (access.Authorizer != authorizer)
        {
            throw requirement.Declaration.Error(
                $"the operation requires `{access.Authorizer.Name}` and {requirement.QuotedName}, but a route has one authorizer",
                "keep one");
        }

        if (access.Scopes.ToHashSet().SetEquals(requirement.Scopes))
        {
            return access;
        }

        if (!authorizer.RequiresAllScopes)
        {
            throw requirement.Declaration.Error(
                $"the operation requires {requirement.QuotedName} twice, with different scopes",
                "keep one");
        }

        requirement.Declaration.AddNote("of several alternative lists of scopes, only the first is kept");
        return access;
    }

    // API Gateway leaves such a scheme to the backend. The file still calls the route protected, so only the user may open it.
    private RouteAccess WithUnenforcedScheme(RouteAccess access, SecurityRequirement requirement)
    {
        var scheme = FindScheme(requirement)!;
        var finding = $"the security scheme {requirement.QuotedName} is only documentation, which API Gateway does not enforce";
        if (access.Authorizer is not null)
        {
            requirement.Declaration.AddNote($"{finding}: it is left out where the route has another authorizer");
            return access;
        }

        requirement.Declaration.AddNote(
            $"{finding}: its routes got an authorizer to fill in. If the backend checks it, --set {IgnoreOption}={requirement.SchemeName}");
        var reader = api.AuthorizerReader;
        var authorizer = GetOrAddAuthorizer(
            requirement.SchemeName,
            scheme.Definition,
            name => scheme.IsJwt ? reader.Jwt.ReadPlainScheme(name, scheme.DiscoveryUrl) : reader.Placeholders.Lambda(name));
        return WithAuthorizer(access, authorizer, requirement);
    }

    private bool RequiresApiKey(SecurityRequirement requirement)
    {
        if (FindScheme(requirement) is { } scheme)
        {
            return scheme.IsApiKey;
        }

        return IsInTemplate && requirement.SchemeName == SamApiKey && !_samAuthorizers.ContainsKey(SamApiKey);
    }

    /// <summary>Null if the document does not declare it, or one of SAM's authorizers replaces it.</summary>
    private SecurityScheme? FindScheme(SecurityRequirement requirement)
    {
        var name = requirement.SchemeName;
        if (_samAuthorizers.ContainsKey(name))
        {
            return null;
        }

        // Real files use either section in either version of the format.
        var definition = document["components"]?["securitySchemes"]?.FindExact(name) ?? document["securityDefinitions"]?.FindExact(name);
        return definition is null ? null : new SecurityScheme(definition);
    }

    private Authorizer? FindAuthorizer(SecurityRequirement requirement)
    {
        if (_samAuthorizers.TryGetValue(requirement.SchemeName, out var readSamAuthorizer))
        {
            return readSamAuthorizer();
        }

        if (FindScheme(requirement) is not { } scheme)
        {
            return requirement.SchemeName switch
            {
                None => null,
                Iam => api.Authorizers.GetOrAddIam(requirement.Declaration),
                _ => throw requirement.Declaration.Error(
                    $"the security scheme {requirement.QuotedName} is not declared",
                    IsInTemplate ? "declare it" : "declare it, or import the template whose `Auth` does"),
            };
        }

        if (scheme.IsSigV4)
        {
            return api.Authorizers.GetOrAddIam(scheme.Definition);
        }

        return GetOrAddAuthorizer(requirement.SchemeName, scheme.Definition, name => ReadScheme(name, requirement, scheme));
    }

    private Authorizer GetOrAddAuthorizer(string schemeName, Element declaration, Func<string, Authorizer> read) =>
        api.Authorizers.GetOrAdd($"scheme {schemeName}", schemeName, declaration, read);

    private Authorizer ReadScheme(string name, SecurityRequirement requirement, SecurityScheme scheme)
    {
        if (scheme.AuthorizerExtension is { } extension)
        {
            return api.AuthorizerReader.Read(name, extension, scheme.Header, scheme.DiscoveryUrl);
        }

        if (!scheme.HasExtensions && scheme.IsJwt)
        {
            return api.AuthorizerReader.Jwt.ReadPlainScheme(name, scheme.DiscoveryUrl);
        }

        var fix = $"add `{Extensions.Authorizer}`, or export the API with its authorizers: {OtherFormats.ExportCommands}";
        if (!scheme.HasExtensions)
        {
            var edit = scheme.IsBearer ? "`bearerFormat: JWT` if its tokens are JWTs" : $"`{Extensions.Authorizer}`";
            fix = $"add {edit}; or, if the backend checks it, give --set {IgnoreOption}={requirement.SchemeName}";
        }

        throw scheme.Definition.Error(
            $"the security scheme {requirement.QuotedName} does not say how to check a caller, so it cannot be reproduced",
            fix);
    }
}

using ExtAuthz.Import.Model;
using ExtAuthz.Import.Security;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.OpenApi;

/// <summary>Works out what an operation's security requirements come to. A scheme that cannot be enforced is an error.</summary>
internal sealed class Schemes(Api api, Element document)
{
    /// <summary>Names that SAM writes without declaring them.</summary>
    public const string Iam = "AWS_IAM", None = "NONE", Key = "api_key";

    private readonly Dictionary<string, Func<Authorizer>> _added = [];

    /// <summary>Declares one of SAM's authorizers, which replaces a scheme of the same name.</summary>
    public void Add(string name, Func<Authorizer> read) => _added[name] = read;

    public Access AccessOf(Operation operation)
    {
        var access = Access.Open with { NeedsKey = operation.NeedsKey };
        foreach (var requirement in operation.Security)
        {
            var scheme = _added.ContainsKey(requirement.Scheme) ? null : Declared(requirement.Scheme);
            access = AsksForKey(requirement) ? access with { NeedsKey = true }
                : Authorizer(requirement, scheme) is { } authorizer ? With(access, authorizer, requirement)
                : access;
        }

        return access;
    }

    public bool NamesAuthorizer(Requirement requirement) => requirement.Scheme != None && !AsksForKey(requirement);

    private bool AsksForKey(Requirement requirement) => !_added.ContainsKey(requirement.Scheme)
        && (Declared(requirement.Scheme) is { } scheme ? IsApiKey(scheme) : requirement.Scheme == Key && api.Source.Template is not null);

    private static bool IsApiKey(Element scheme) =>
        scheme["x-amazon-apigateway-authorizer"] is null && scheme["x-amazon-apigateway-authtype"] is null
        && (Lower(scheme["type"]), Lower(scheme["in"]), Lower(scheme["name"])) is ("apikey", "header", "x-api-key");

    private static string? Lower(Element? value) => value?.Known.ToLowerInvariant();

    private static Access With(Access access, Authorizer authorizer, Requirement requirement)
    {
        if (access.Authorizer is null)
        {
            return access with { Authorizer = authorizer, Scopes = requirement.Scopes };
        }

        if (access.Authorizer != authorizer || (!authorizer.NeedsEveryScope && !access.Scopes.ToHashSet().SetEquals(requirement.Scopes)))
        {
            throw requirement.At.Error(
                access.Authorizer == authorizer
                    ? $"the route asks for {SafeText.Quote(requirement.Scheme)} twice, with different scopes"
                    : $"the route asks for `{access.Authorizer.Name}` and {SafeText.Quote(requirement.Scheme)}, but has one authorizer",
                "keep one");
        }

        if (!access.Scopes.ToHashSet().SetEquals(requirement.Scopes))
        {
            requirement.At.Note("of several alternative lists of scopes, only the first is kept");
        }

        return access;
    }

    // Real files put either section in either version of the format.
    private Element? Declared(string name) =>
        document["components"]?["securitySchemes"]?.Named(name) ?? document["securityDefinitions"]?.Named(name);

    private Authorizer? Authorizer(Requirement requirement, Element? scheme) => (requirement.Scheme, scheme) switch
    {
        _ when _added.TryGetValue(requirement.Scheme, out var read) => read(),
        (None, null) => null,
        (Iam, null) => api.Authorizers.Iam(requirement.At),
        (_, null) => throw requirement.At.Error($"the security scheme {SafeText.Quote(requirement.Scheme)} is not declared", "declare it"),
        _ when Lower(scheme["x-amazon-apigateway-authtype"]) == "awssigv4" => api.Authorizers.Iam(scheme),
        (var declared, _) => api.Authorizers.Get($"scheme {declared}", declared, scheme, name => Read(name, declared, scheme)),
    };

    private Authorizer Read(string name, string declaredName, Element scheme)
    {
        var discovery = scheme["openIdConnectUrl"];
        if (scheme["x-amazon-apigateway-authorizer"] is { } extension)
        {
            var header = Lower(scheme["in"]) == "header" && scheme["name"]?.Text is { } text and not "Unused" ? text : null;
            return api.Authorizers.Read(name, extension, header, discovery);
        }

        var wasStripped = scheme["x-amazon-apigateway-authtype"] is not null;
        return !wasStripped && (Lower(scheme["type"]), Lower(scheme["scheme"]), Lower(scheme["bearerFormat"]))
            is ("openidconnect" or "oauth2", _, _) or ("http", "bearer", "jwt")
            ? new TokenAuthorizers(api).Plain(name, discovery)
            : throw scheme.Error(
                $"the security scheme {SafeText.Quote(declaredName)} does not say how to check a caller, so it cannot be reproduced",
                Lower(scheme["scheme"]) == "bearer" && !wasStripped
                    ? "add `bearerFormat: JWT` if its tokens are JWTs, or else `x-amazon-apigateway-authorizer`"
                    : "export the API with its authorizers and extensions, or add `x-amazon-apigateway-authorizer`");
    }
}

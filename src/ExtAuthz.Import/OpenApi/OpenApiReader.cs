using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Unsupported;

namespace ExtAuthz.Import.OpenApi;

/// <summary>Reads an OpenAPI 3 or Swagger 2 document into operations. <see cref="AddRoutes"/> then turns them into routes.</summary>
internal sealed class OpenApiReader
{
    private static readonly string[] Methods =
        ["get", "put", "post", "delete", "options", "head", "patch", "any", RouteKey.AnyMethodExtension];

    private static readonly string[] OtherPathItemKeys =
    [
        "parameters", "summary", "description", "servers", "security", "tags", "consumes", "produces", "schemes", "operationId",
        "requestBody", "responses", "deprecated", "externalDocs",
    ];

    private readonly Api _api;
    private readonly Element _document;

    /// <param name="api">Receives the routes and settings.</param>
    /// <param name="document">Empty for a SAM API that has only events.</param>
    /// <param name="pathPrefix">Goes before every path.</param>
    public OpenApiReader(Api api, Element document, string pathPrefix = "")
    {
        _api = api;
        _document = document;
        document.Resolver.Links.OpenApiDocument = document;
        Schemes = new SecuritySchemes(api, document);
        ReadApiSettings();
        foreach (var path in document["paths"]?.Members ?? [])
        {
            if (!IsExtension(path.Name))
            {
                api.Report.CatchErrors(() => ReadPathItem(path, pathPrefix));
            }
        }
    }

    public SecuritySchemes Schemes { get; }

    public OrderedDictionary<RouteKey, Operation> Operations { get; } = [];

    public Operation AddOperation(RouteKey key, Element declaration)
    {
        if (Operations.Count >= RouteSet.MaxRoutes)
        {
            throw RouteSet.TooManyRoutesError(_document);
        }

        if (Operations.TryGetValue(key, out var existing))
        {
            throw RouteSet.DuplicateRouteError(key, declaration, existing.Declaration.Position);
        }

        var operation = new Operation(key, declaration);
        Operations.Add(key, operation);
        return operation;
    }

    public void AddRoutes()
    {
        foreach (var operation in Operations.Values)
        {
            _api.Report.CatchErrors(() =>
            {
                ApplyRootSecurity(operation);
                _api.AddRoute(operation.Key, operation.Declaration, Schemes.AccessOf(operation), operation.Integration);
            });
        }
    }

    private static bool IsExtension(string key) => key.StartsWith("x-", StringComparison.OrdinalIgnoreCase);

    private static void ReadSecurity(Operation operation, Element security)
    {
        operation.OverridesRootSecurity = true;
        var alternatives = security.Items;
        foreach (var alternative in alternatives)
        {
            var schemes = alternative.Members.ToList();
            foreach (var scheme in schemes)
            {
                operation.Security.Add(new SecurityRequirement(scheme.Key.KnownText, scheme.Value?.Texts ?? [], scheme.Key));
            }

            if (schemes.Count == 0 && alternatives.Count > 1)
            {
                alternative.AddNote("optional security is now required");
            }
        }
    }

    private static void ReadAuthExtension(Operation operation, Element auth)
    {
        var type = auth.Required("type");
        switch (type.KnownText.ToUpperInvariant())
        {
            case "NONE":
                break;
            case "AWS_IAM":
                operation.Security.Add(new SecurityRequirement(SecuritySchemes.Iam, [], type));
                break;
            default:
                throw type.Error($"unknown type of authorization {SafeText.Quote(type.Text)}", "use AWS_IAM or NONE");
        }
    }

    private void ReadApiSettings()
    {
        UnsupportedSettings.AddNotes(_document);
        _api.Cors.ReadHttpApiCors(_document[Extensions.Cors]);
        _api.UsagePlans.ReadKeySource(_document[Extensions.ApiKeySource]);
        _api.Policy.ReadDocument(_document[Extensions.Policy]);
        _api.ReadLast(() => _api.Responses.ReadAll(_document, Extensions.GatewayResponses));
        _api.ReadLast(() => _api.BinaryMediaTypes.Read(_document, Extensions.BinaryMediaTypes));
        ReadEndpointConfiguration(_document[Extensions.EndpointConfiguration]);
        foreach (var server in _document["servers"]?.Items ?? [])
        {
            ReadEndpointConfiguration(server[Extensions.EndpointConfiguration]);
        }
    }

    private void ReadEndpointConfiguration(Element? endpoint)
    {
        _api.Network.ReadEndpointConfiguration(endpoint);
        if (endpoint is { IsMapping: true })
        {
            _api.ReadLast(() => _api.Domains.ReadDisableExecuteApiEndpoint(endpoint));
        }
    }

    private void ApplyRootSecurity(Operation operation)
    {
        if (operation.OverridesRootSecurity || operation.Security.Count > 0 || _document["security"] is not { } security)
        {
            return;
        }

        ReadSecurity(operation, security);
        if (operation.Integration is not null && operation.Security.Count > 0)
        {
            security.AddNote(
                "the document's `security` now covers every operation without its own, though API Gateway may have ignored it");
        }
    }

    private void ReadPathItem(Member pathMember, string pathPrefix)
    {
        var isDefaultRoute = pathMember.Name.TrimStart('/') == RouteKey.Default.Text;
        var path = isDefaultRoute ? pathMember.Name : pathPrefix + pathMember.Key.KnownText;
        var pathItem = pathMember.ValueOrEmpty;
        foreach (var member in pathItem.Members)
        {
            var name = member.Name.ToLowerInvariant();
            if (Methods.Contains(name))
            {
                _api.Report.CatchErrors(() => ReadOperation(RouteKey.Of(name, path), member, pathItem));
            }
            else if (name == "trace")
            {
                member.Key.AddNote("`TRACE` operations are left out, as API Gateway has none");
            }
            else if (!OtherPathItemKeys.Contains(member.Name, StringComparer.OrdinalIgnoreCase) && !IsExtension(name))
            {
                // Skipping a mistyped method would send its requests to a wider route.
                throw member.Key.Error($"{SafeText.Quote(member.Name)} is not a method", "check its spelling and its indentation");
            }
        }
    }

    private void ReadOperation(RouteKey key, Member member, Element pathItem)
    {
        if (member.IsRemoved)
        {
            return;
        }

        var settings = member.ValueOrEmpty;
        settings.RejectMisspellingsOf("security");
        key = settings["isDefaultRoute"]?.IsTrue == true ? RouteKey.Default : _api.Declaration.Normalize(key, member.Key);
        var operation = AddOperation(key, member.Key);
        UnsupportedSettings.AddNotes(settings);
        if ((settings["servers"] ?? pathItem["servers"]) is { } servers)
        {
            servers.AddNote("the `servers` of a path or an operation are left out: check that route's path");
        }

        if (settings[Extensions.Integration] is { } integration)
        {
            operation.Integration = new Integration(integration);
        }

        if ((settings["security"] ?? pathItem["security"]) is { } security)
        {
            ReadSecurity(operation, security);
        }

        if ((settings[Extensions.Auth] ?? pathItem[Extensions.Auth] ?? _document[Extensions.Auth]) is { } auth)
        {
            ReadAuthExtension(operation, auth);
        }
    }
}

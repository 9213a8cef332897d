using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Security;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.OpenApi;

/// <summary>Reads an OpenAPI 3 or Swagger 2 document into operations, and then operations into routes.</summary>
internal sealed class OpenApiReader
{
    private const string Extension = "x-amazon-apigateway-";

    private static readonly string[] Methods = ["get", "put", "post", "delete", "options", "head", "patch", "any", RouteKeys.AnyMethod];
    private static readonly string[] OtherPathKeys = ["parameters", "summary", "description", "servers", "security", "tags"];

    private readonly Api _api;
    private readonly Element _document;

    /// <param name="api">Takes the routes and settings.</param>
    /// <param name="document">An empty one for a SAM API that has only events.</param>
    /// <param name="prefix">Goes before every path.</param>
    public OpenApiReader(Api api, Element document, string prefix = "")
    {
        (_api, _document) = (api, document);
        api.Source.Links.Document = document;
        Schemes = new Schemes(api, document);
        Leftovers.List(document);
        api.Cors.Read(document[$"{Extension}cors"]);
        api.ReadKeySource(document[$"{Extension}api-key-source"]);
        api.Policy.Read(document[$"{Extension}policy"]);
        foreach (var owner in (document["servers"]?.Items ?? []).Prepend(document))
        {
            Networks.ReadEndpoint(api, owner[$"{Extension}endpoint-configuration"]);
        }

        foreach (var path in document["paths"]?.Members.Where(path => !IsExtension(path.Name)) ?? [])
        {
            api.Report.Try(
                () => ReadPath(path.Name.TrimStart('/') == RouteKeys.Default ? path.Name : prefix + path.Key.Known, path.Mapping));
        }
    }

    public Schemes Schemes { get; }

    public OrderedDictionary<string, Operation> Operations { get; } = [];

    public Operation Add(string key, Element at) =>
        Operations.Count >= Api.MaxRoutes ? throw _document.Error($"the API has more than {Api.MaxRoutes} routes", "split it")
        : Operations.TryAdd(key, new Operation(key, at)) ? Operations[key]
        : throw at.Error($"the route {SafeText.Quote(key)} is also declared on line {Operations[key].At.Position.Line}", "keep one");

    public void AddRoutes()
    {
        foreach (var operation in Operations.Values)
        {
            _api.Report.Try(() =>
            {
                if (!operation.StatesSecurity && operation.Security.Count == 0 && _document["security"] is { } security)
                {
                    ReadSecurity(operation, security);
                    if (operation.Integration is not null && operation.Security.Count > 0)
                    {
                        security.Note(
                            "the document's `security` now covers every operation without its own, though API Gateway may have ignored it");
                    }
                }

                _api.Add(operation.Key, operation.At, Schemes.AccessOf(operation), operation.Integration);
            });
        }
    }

    private static bool IsExtension(string key) => key.StartsWith("x-", StringComparison.OrdinalIgnoreCase);

    private static void ReadSecurity(Operation operation, Element security)
    {
        operation.StatesSecurity = true;
        foreach (var alternative in security.Items)
        {
            var schemes = alternative.Members.ToList();
            operation.Security.AddRange(schemes.Select(scheme => new Requirement(scheme.Key.Known, scheme.Value?.Texts ?? [], scheme.Key)));
            if (schemes.Count == 0 && security.Items.Count > 1)
            {
                alternative.Note("optional security is now required");
            }
        }
    }

    private void ReadPath(string path, Element item)
    {
        foreach (var member in item.Members)
        {
            var name = member.Name.ToLowerInvariant();
            if (Methods.Contains(name))
            {
                _api.Report.Try(() => ReadOperation(RouteKeys.Of(name, path), member, item));
            }
            else if (name == "trace")
            {
                member.Key.Note("`TRACE` operations are left out, as API Gateway has none");
            }
            else if (!OtherPathKeys.Contains(name) && !IsExtension(name))
            {
                // A misspelt method would leave its requests to a wider route.
                throw member.Key.Error($"{SafeText.Quote(member.Name)} is not a method", "check its spelling and its indentation");
            }
        }
    }

    private void ReadOperation(string key, Member member, Element item)
    {
        // An operation that `Fn::If` takes away, and not one that is merely empty.
        if (member.Value is null && !member.IsBlank)
        {
            return;
        }

        var settings = member.Mapping;
        var operation = Add(settings["isDefaultRoute"]?.Flag == true ? RouteKeys.Default : key, member.Key);
        Leftovers.List(settings);
        (settings["servers"] ?? item["servers"])?.Note("the `servers` of a path or an operation are left out: check that route's path");
        operation.Integration = settings[$"{Extension}integration"] is { } integration ? new Integration(integration) : null;
        if ((settings["security"] ?? item["security"]) is { } security)
        {
            ReadSecurity(operation, security);
        }

        if ((settings[$"{Extension}auth"] ?? item[$"{Extension}auth"] ?? _document[$"{Extension}auth"])?.Required("type") is { } type
            && !type.Known.Equals("NONE", StringComparison.OrdinalIgnoreCase))
        {
            operation.Security.Add(type.Text.Equals(Schemes.Iam, StringComparison.OrdinalIgnoreCase)
                ? new Requirement(Schemes.Iam, [], type)
                : throw type.Error($"unknown type of authorization {SafeText.Quote(type.Text)}", "use AWS_IAM or NONE"));
        }
    }
}

using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Registry;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Domains;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Configuration;

/// <summary>Reads a config file, and checks it whole.</summary>
internal static class ConfigLoader
{
    public static LoadedConfig Load(string path, Func<string, string?>? environment = null, Func<string, byte[]>? read = null) =>
        Run(path, environment, read, load => load.Open(path));

    public static LoadedConfig Parse(
        string text, string file, Func<string, string?>? environment = null, Func<string, byte[]>? read = null) =>
        Run(file, environment, read, _ => text);

    /// <summary>A value that an alias repeats is reported once.</summary>
    public static List<Diagnostic> InOrder(IEnumerable<Diagnostic> diagnostics) =>
        [.. diagnostics.Distinct().OrderBy(each => each.Position.Line).ThenBy(each => each.Position.Column)];

    public static void CheckVersion(Section root) => root["version"]?.Parse(ParseVersion);

    private static string ParseVersion(string text)
    {
        if (text is not ("1" or "1.0"))
        {
            throw new SyntaxException(
                $"this release reads version 1, not {SafeText.Quote(text)}", "upgrade extauthz, or write `version: 1`");
        }

        return text;
    }

    private static LoadedConfig Run(
        string file, Func<string, string?>? environment, Func<string, byte[]>? read, Func<FileLoadContext, string> open)
    {
        var load = new FileLoadContext(file, environment ?? Environment.GetEnvironmentVariable, read);
        ApiConfig? config = null;
        Node? root = null;
        try
        {
            root = Document.Parse(open(load), file);
            OtherFileKinds.Reject(root);
            config = Read(new Setting(root, Path.GetFileName(file), load));
        }
        catch (DocumentException error)
        {
            load.Diagnostics.Add(error.Diagnostic);
        }

        if (load.Diagnostics.Exists(diagnostic => !diagnostic.IsWarning))
        {
            config = null;
        }

        load.Diagnostics.AddRange(config is null ? [] : ConfigWarnings.Find(config));
        var diagnostics = InOrder(load.Diagnostics.Select(load.Placeholders.WithoutSecrets));
        var errors = diagnostics.FindAll(diagnostic => !diagnostic.IsWarning);
        var warnings = diagnostics.FindAll(diagnostic => diagnostic.IsWarning);
        return new LoadedConfig(config, errors, warnings, InOrder(load.Unresolved), load.Files) { Root = root };
    }

    private static ApiConfig Read(Setting setting)
    {
        // Keys that start with x- are a place for anchors.
        var root = setting.Section(
            "version", "api", "stages", "integrations", "authorizers", "usagePlans", "apiKeys", "defaults", "routes", "domains",
            "responses", "$schema", "x-*");
        CheckVersion(root);
        var api = ApiReader.Read(root["api"]);
        var stageVariables = StageReader.ReadVariables(root["stages"]);
        var integrations = IntegrationReader.Read(root["integrations"], api, api.BinaryMediaTypes, stageVariables);
        var authorizers = AuthorizerReader.Read(root["authorizers"], api);
        var routes = new RouteReader(api, integrations, authorizers, root["defaults"])
            .Read(root.Required("routes", "add one, such as `GET /health: {authorizer: none}`"));
        var routeKeys = routes.Select(route => route.Key.Text).ToHashSet();
        var stages = StageReader.Read(root["stages"], routes, routeKeys, setting.Position);
        var usagePlans = new UsagePlanReader(api.Type, api.ApiKeySource, stages, routes).Read(root["usagePlans"]);
        var apiKeys = ApiKeyReader.Read(root["apiKeys"], usagePlans, api.Type, routes);
        if (api.IdentityToken is { } token && routes.Exists(route => route.Headers.Any(mapping => mapping.Name == token.Header)))
        {
            root["api"]?.Error($"`{token.Header}` is the identity token's header, but `headers` maps it too", "rename one of them");
        }

        var domains = DomainReader.Read(root["domains"], stages, routes.Select(route => route.Key));
        if (api.DisableExecuteApiEndpoint && domains.Mappings.Count == 0)
        {
            root["api"]?.Warn("nobody can call the API: `disableExecuteApiEndpoint` is set, and there is no domain", "add `domains`");
        }

        return new ApiConfig(api, stages, [.. integrations.Values], [.. authorizers.Values.OfType<AuthorizerConfig>()], apiKeys, routes)
        {
            Domains = domains,
            Responses = ResponseReader.Read(root["responses"]),
        };
    }
}

using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Registry;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Routing;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Configuration;

/// <param name="Config">Null when there are errors. While anything is unresolved it is fit only to be shown.</param>
/// <param name="Errors">In the file's order.</param>
/// <param name="Warnings">Settings that work, but perhaps not as meant.</param>
/// <param name="Unresolved">Variables and files that the config names and that are not there.</param>
/// <param name="Files">The files that were read, each with the digest of its content, or null.</param>
internal sealed record LoadedConfig(
    ApiConfig? Config,
    IReadOnlyList<Diagnostic> Errors,
    IReadOnlyList<Diagnostic> Warnings,
    IReadOnlyList<Diagnostic> Unresolved,
    IReadOnlyDictionary<string, string?> Files)
{
    /// <summary>The file as written, to tell where an unresolved value stands. Null when it is not YAML or JSON.</summary>
    public Node? Root { get; init; }

    /// <summary>The config, if it is fit to decide with.</summary>
    public ApiConfig? Complete => Unresolved.Count == 0 ? Config : null;

    /// <summary>All that keeps it from being complete.</summary>
    public IReadOnlyList<Diagnostic> Faults => ConfigLoader.InOrder(Errors.Concat(Unresolved));
}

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

    public static void CheckVersion(Section root) => root["version"]?.Parse(text => text is "1" or "1.0"
        ? text
        : throw new SyntaxException(
            $"this release reads version 1, not {SafeText.Quote(text)}", "upgrade extauthz, or write `version: 1`"));

    private static LoadedConfig Run(string file, Func<string, string?>? environment, Func<string, byte[]>? read, Func<FileLoadContext, string> open)
    {
        var load = new FileLoadContext(file, environment ?? Environment.GetEnvironmentVariable, read);
        ApiConfig? config = null;
        Node? root = null;
        try
        {
            root = Document.Parse(open(load), file);
            config = Read(new Setting(root, Path.GetFileName(file), load));
        }
        catch (DocumentException error)
        {
            load.Diagnostics.Add(error.Diagnostic);
        }

        var errors = InOrder(load.Diagnostics.Where(each => !each.IsWarning).Select(load.WithoutSecrets));
        config = errors.Count == 0 ? config : null;
        var warnings = load.Diagnostics.Where(each => each.IsWarning)
            .Concat(config is null ? [] : ConfigWarnings.Find(config))
            .Select(load.WithoutSecrets);
        return new LoadedConfig(config, errors, InOrder(warnings), InOrder(load.Unresolved), load.Files) { Root = root };
    }

    private static ApiConfig Read(Setting setting)
    {
        // Keys that start with x- are a place for anchors.
        var root = setting.Section(
            "version", "api", "stages", "integrations", "authorizers", "usagePlans", "apiKeys", "defaults", "routes", "$schema", "x-*");
        CheckVersion(root);
        var api = ApiReader.Read(root["api"]);
        var integrations = IntegrationReader.Read(root["integrations"], api.PathGuard);
        var authorizers = AuthorizerReader.Read(root["authorizers"], api);
        var routes = new RouteReader(api, integrations, authorizers, root["defaults"])
            .Read(root.Required("routes", "add one, such as `GET /health: {authorizer: none}`"));
        var routeKeys = routes.Select(route => route.Key.Text).ToHashSet();
        var stages = StageReader.Read(root["stages"], routes, routeKeys, setting.Position);
        var apiKeys = ApiKeyReader.Read(root["apiKeys"], root["usagePlans"], stages, routeKeys);
        if (apiKeys.Count > 0 && !routes.Exists(route => route.Access.ApiKeyRequired))
        {
            root["apiKeys"]?.Warn(
                "no route asks for an API key, so no key or plan has any effect", "set `apiKeyRequired: true` on a route");
        }

        return new ApiConfig(api, stages, [.. integrations.Values], [.. authorizers.Values.OfType<AuthorizerConfig>()], apiKeys, routes);
    }
}

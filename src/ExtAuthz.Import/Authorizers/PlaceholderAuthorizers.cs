using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Authorizers;

/// <summary>
/// Authorizers for a route whose protection the file names but does not define. It stays closed until the user fills them in.
/// </summary>
internal sealed class PlaceholderAuthorizers(DeploymentValues values)
{
    public Authorizer Jwt(string name) =>
        new JwtAuthorizerReader(values).ReadPlainScheme(name, discoveryUrl: null) with { RequiresAllScopes = false };

    // The original may accept only some app clients, so the user must name them.
    public Authorizer Cognito(string name)
    {
        var settings = new YamlMap
        {
            { "userPoolId", values.ValueOrMarker($"{name} PoolId", $"the id of the user pool of `{name}`") },
            { "clientIds", values.ValueOrMarker($"{name} ClientId", $"the id of the app client that `{name}` accepts") },
        };
        return new Authorizer(name, AuthorizerType.Cognito, settings);
    }

    // With no identity source nothing is cached, so no result is reused for a request that the function has not seen.
    public Authorizer Lambda(string name)
    {
        var function = values.ValueOrMarker($"{name} Function", $"the ARN (or, with --set, the URL) of the function of `{name}`");
        var isWebhook = function.Contains("://", StringComparison.Ordinal);
        return new Authorizer(name, AuthorizerType.Lambda, new YamlMap { { isWebhook ? "url" : "function", function } });
    }
}

using ExtAuthz.Core.Configuration;

namespace ExtAuthz.Tests.Harness;

internal static class Configs
{
    /// <summary>The settings of a jwt authorizer that takes what <see cref="Tokens"/> makes, and calls nobody.</summary>
    public const string Jwt = "type: jwt, issuer: 'https://issuer.test', audience: api, jwksFile: '${env:JWKS}'";

    public const string Authorizers = "authorizers: {users: {" + Jwt + "}}\n";

    /// <summary>Routes are open unless they say otherwise.</summary>
    public const string Open = Authorizers + "defaults: {authorizer: none}\n";

    /// <summary>Routes take a token unless they say otherwise.</summary>
    public const string Closed = Authorizers + "defaults: {authorizer: users}\n";

    public const string Secret = "hunter2-hunter2-hunter2";

    /// <summary>The only variables that are set are JWKS and SECRET.</summary>
    public static LoadedConfig Load(string yaml) =>
        ConfigLoader.Parse(yaml, "api.yaml", name => name switch { "JWKS" => TestKey.JwksFile, "SECRET" => Secret, _ => null });

    public static ApiConfig Valid(string yaml)
    {
        var loaded = Load(yaml);
        return loaded.Complete ?? throw new InvalidOperationException(string.Join('\n', [.. loaded.Faults, yaml]));
    }

    /// <summary>Each is a route key, or a key with its settings. A final <c>!</c> is short for taking a token.</summary>
    public static string Routes(params IEnumerable<string> routes) => "routes:\n" + string.Concat(routes.Select(route => route switch
    {
        [.. var key, '!'] => $"  {key}: {{authorizer: users}}\n",
        _ => route.Contains(": ") ? $"  {route}\n" : $"  {route}:\n",
    }));
}

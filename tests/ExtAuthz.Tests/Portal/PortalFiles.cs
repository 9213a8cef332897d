using ExtAuthz.Portal.Routes;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Tests.Portal;

/// <summary>Loads the portal's settings and an API's config from text.</summary>
internal static class PortalFiles
{
    public const string Settings = """
        name: shop
        url: https://portal.example
        apiUrl: https://api.example
        cognito: {userPoolId: eu-west-1_Test, tokenUrl: "https://auth.example/oauth2/token"}
        signIn:
          issuer: https://login.example
          clientId: portal
          clientSecret: sign-in-secret
          groupsClaim: groups
          adminGroup: admins
        teams:
          sales: {scopes: [a/read]}
        """;

    public const string Api = """
        authorizers:
          pool: {type: cognito, userPoolId: eu-west-1_Test}
        defaults: {authorizer: pool, scopes: a/read}
        routes:
          GET /a:
        """;

    public static LoadedSettings Load(string settings = Settings, string api = Api)
    {
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", api);
        return SettingsLoader.Load(folder.Write("portal.yaml", settings), name => name == "EMPTY" ? "" : null);
    }

    public static PortalSettings LoadValid(string settings = Settings, string api = Api)
    {
        var loaded = Load(settings, api);
        Assert.True(loaded.Settings is not null, string.Join('\n', loaded.Diagnostics));
        return loaded.Settings;
    }

    public static Task<RouteCatalog> Catalog(string api, string apiUrl = "https://api.example") =>
        RouteCatalog.CreateAsync(LoadValid(Settings.Replace("https://api.example", apiUrl), api), TimeProvider.System);
}

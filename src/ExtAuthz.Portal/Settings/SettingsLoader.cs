using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;
using ExtAuthz.Portal.Names;

namespace ExtAuthz.Portal.Settings;

/// <param name="Settings">Null when there are errors.</param>
/// <param name="Diagnostics">Errors and warnings, of the settings and then of the API's config.</param>
internal sealed record LoadedSettings(PortalSettings? Settings, IReadOnlyList<Diagnostic> Diagnostics);

/// <summary>Reads the portal's settings file, and the API's config that it names.</summary>
internal static partial class SettingsLoader
{
    public static LoadedSettings Load(string path, Func<string, string?> environment)
    {
        var load = new FileLoadContext(path, environment);
        List<Diagnostic> ofConfig = [];
        PortalSettings? settings = null;
        try
        {
            var root = Document.Parse(load.Open(path), path);
            RejectApiConfig(root);
            settings = Read(new Setting(root, Path.GetFileName(path), load), LoadConfig);
        }
        catch (DocumentException error)
        {
            load.Diagnostics.Add(error.Diagnostic);
        }

        var ofSettings = ConfigLoader.InOrder(load.Diagnostics.Select(load.Placeholders.WithoutSecrets).Concat(load.Unresolved));
        List<Diagnostic> all = [.. ofSettings, .. ofConfig];
        return new LoadedSettings(all.TrueForAll(diagnostic => diagnostic.IsWarning) ? settings : null, all);

        ApiConfig? LoadConfig(string name)
        {
            var loaded = ConfigLoader.Load(Path.Combine(Path.GetDirectoryName(path) ?? "", name), environment);
            var missing = MissingValues.Report(loaded);
            ofConfig.AddRange(loaded.Errors);
            ofConfig.AddRange(missing);
            return missing.TrueForAll(diagnostic => diagnostic.IsWarning) ? loaded.Config : null;
        }
    }

    private static void RejectApiConfig(Node root)
    {
        if (root is MappingNode mapping && mapping["routes"] is not null)
        {
            throw new DocumentException(root.Position, "this is an API's config", "give the portal's settings, and name this in `config`");
        }
    }

    private static PortalSettings? Read(Setting file, Func<string, ApiConfig?> loadConfig)
    {
        var root = file.Section("version", "name", "url", "config", "apiUrl", "cognito", "signIn", "teams", "x-*");
        ConfigLoader.CheckVersion(root);
        var name = ReadName(root.Required("name", "give this portal a short name that never changes, such as `shop`"));
        var url = ReadOrigin(root["url"]);
        var configName = root["config"] is { } given ? given.FilledText() : "extauthz.yaml";
        var config = configName is null ? null : loadConfig(configName);
        var apiUrlSetting = root.Required("apiUrl", "give the URL that partners call, with its stage or base path");
        var apiUrl = apiUrlSetting?.SecureUrl();
        var pool = ReadPool(root.Required("cognito", "give its `userPoolId` and `tokenUrl`"));
        var signIn = SignInReader.Read(root.Required("signIn", "give its `issuer`, `clientId`, `clientSecret` and `groupsClaim`"));
        var teams = TeamReader.Read(root.Required("teams", "add one, such as `payments: {scopes: [shop/read]}`"), config);
        if (name is null || config is null || apiUrl is null || pool is null || signIn is null)
        {
            return null;
        }

        return new PortalSettings
        {
            Name = name,
            Url = url,
            Config = config,
            ApiUrl = apiUrl,
            ApiUrlPosition = apiUrlSetting!.Position,
            Pool = pool,
            SignIn = signIn,
            Teams = teams,
        };
    }

    private static string? ReadName(Setting? setting) => setting?.FilledText() is null ? null : setting.Parse(name =>
    {
        if (!PortalName().IsMatch(name) || name.Length > ClientName.MaxPortalLength)
        {
            throw new SyntaxException(
                $"{SafeText.Quote(name)} cannot name a portal", $"use up to {ClientName.MaxPortalLength} letters, digits, `-` and `_`");
        }

        return name;
    });

    private static Uri? ReadOrigin(Setting? setting)
    {
        var url = setting?.SecureUrl();
        if (url is { AbsolutePath: not "/" })
        {
            setting!.Error("`url` has a path", "give the portal a host of its own, since pages on one host can read each other");
        }

        return url;
    }

    private static PoolSettings? ReadPool(Setting? setting)
    {
        if (setting?.Section("userPoolId", "tokenUrl", "endpoint") is not { } section)
        {
            return null;
        }

        var id = section.Required("userPoolId", "give the pool's id, such as `eu-west-1_AbCdEf123`")
            ?.Matching(PoolId(), "a user pool's id", "write it like `eu-west-1_AbCdEf123`");
        var tokenUrl = section.Required("tokenUrl", "give the pool's domain, followed by `/oauth2/token`")?.SecureUrl();
        if (tokenUrl is { AbsolutePath: "/" })
        {
            section.Forbid("tokenUrl", "has no path", "add `/oauth2/token`");
        }

        var endpoint = section["endpoint"]?.SecureUrl();
        if (id is null || tokenUrl is null)
        {
            return null;
        }

        var region = id.Split('_')[0];
        endpoint ??= new Uri($"https://cognito-idp.{region}.{AwsPartition.Of(region).Domain}/");
        return new PoolSettings(id, region, endpoint, tokenUrl);
    }

    [GeneratedRegex(@"\A[A-Za-z0-9_-]+\z")]
    private static partial Regex PortalName();

    [GeneratedRegex(@"\A[a-z][a-z0-9-]{0,30}[a-z0-9]_[A-Za-z0-9]{1,40}\z")]
    private static partial Regex PoolId();
}

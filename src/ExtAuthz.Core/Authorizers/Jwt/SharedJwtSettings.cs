using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Reads the settings that <c>jwt</c> and <c>cognito</c> authorizers have in common.</summary>
internal sealed class SharedJwtSettings
{
    public static readonly string[] Keys =
    [
        "type", "issuer", "jwksUri", "jwksFile", "identitySource", "algorithms", "clockSkew", "userInfoUrl", "require", "caFile",
        "insecureHttp",
    ];

    private readonly Section _section;
    private readonly Setting? _jwksSetting;
    private readonly KeyLocation? _configuredKeys;

    public SharedJwtSettings(Section section)
    {
        _section = section;
        Security = TransportSecurity.Read(section);
        _jwksSetting = section.AtMostOneOf("jwksUri", "jwksFile");
        _configuredKeys = _jwksSetting is null ? null : ReadKeyLocation(_jwksSetting);
    }

    public TransportSecurity Security { get; }

    /// <param name="name">The value of <c>iss</c>.</param>
    /// <param name="url">The issuer's URL, which is usually its name.</param>
    /// <param name="defaultKeys">Locates the keys from that URL, if there is neither <c>jwksUri</c> nor <c>jwksFile</c>.</param>
    /// <exception cref="SyntaxException">The keys depend on a URL that cannot be called.</exception>
    public IssuerConfig CreateIssuer(string name, string url, Func<Uri, KeyUrl> defaultKeys)
    {
        var keys = _jwksSetting is null ? defaultKeys(RequireCallableUrl(url)) : _configuredKeys;
        var discoveryUrl = SettingValues.TryParseUrl(url) is { } parsed && Security.Allows(parsed) ? Discovery.UrlOf(parsed) : null;
        return new IssuerConfig(name, keys, discoveryUrl);
    }

    public JwtConfig CreateConfig(string type, string[]? audiences, IEnumerable<IssuerConfig> issuers)
    {
        IssuerConfig[] distinctIssuers = [.. issuers.DistinctBy(issuer => issuer.Name)];
        var canLoadUserInfo = _section["userInfoUrl"] is not null
            || _section.Owner.IsIncomplete
            || Array.TrueForAll(distinctIssuers, issuer => issuer.DiscoveryUrl is not null);
        return new JwtConfig(_section, type, Security, distinctIssuers, canLoadUserInfo)
        {
            Audiences = audiences,
            TokenUse = _section["tokenUse"]?.Choice(TokenUseCheck.AllUses),
            TokenSource = BearerTokenSource.Read(_section["identitySource"]),
            Algorithms = ReadAlgorithms(_section["algorithms"]),
            ClockSkew = _section["clockSkew"]?.Duration(TimeSpan.Zero, TimeSpan.FromHours(1)) ?? TimeSpan.Zero,
            UserInfoUrl = _section["userInfoUrl"]?.Url(Security.Require),
        };
    }

    private static string[] ReadAlgorithms(Setting? setting)
    {
        if (setting is null)
        {
            return SignatureAlgorithms.All;
        }

        return [.. setting.Items(allowNone: false).Select(item => item.Choice(SignatureAlgorithms.All)).OfType<string>()];
    }

    private KeyLocation? ReadKeyLocation(Setting setting)
    {
        if (setting.Name == "jwksFile")
        {
            return KeyFileReader.Read(setting);
        }

        return setting.Url(Security.Require) is { } url ? new KeyUrl(url, IsDiscovery: false, Security) : null;
    }

    private Uri RequireCallableUrl(string issuer)
    {
        if (issuer.Contains("/.well-known/"))
        {
            throw new SyntaxException("`issuer` is the URL of a document", "write the `iss` of the tokens, without `/.well-known/...`");
        }

        if (SettingValues.TryParseUrl(issuer) is not { } url)
        {
            throw new SyntaxException(
                $"the issuer {SafeText.Quote(issuer)} is not a URL, so its keys cannot be discovered",
                "correct it, or add `jwksUri` or `jwksFile`");
        }

        return Security.Require(url);
    }
}

using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Jwt;

internal static partial class JwtReader
{
    private static readonly string[] SharedKeys =
    [
        "type", "issuer", "jwksUri", "jwksFile", "identitySource", "algorithms", "clockSkew", "userInfoUrl", "require", "caFile",
        "insecureHttp",
    ];

    public static JwtConfig ReadJwt(Setting setting)
    {
        var section = setting.Section(["audience", .. SharedKeys]);
        var security = TransportSecurity.Read(section);
        var given = ReadGivenKeys(section, security);
        var issuers = section.Required("issuer", "give the `iss` of its tokens, exactly")?.Items(allowNone: false) ?? [];
        var names = issuers.Select(issuer => issuer.Text()).ToList();
        var audience = section.Required(
            "audience", "list the `aud` or `client_id` of tokens meant for this API, or any token of the issuer would pass");
        return Finish(
            section, "jwt", security, audience?.List(text => text, allowNone: false) ?? [],
            issuers.Select(issuer => issuer.Parse(name =>
            {
                // Google writes its issuer with and without a scheme.
                var url = names.Contains("https://" + name) ? "https://" + name : name;
                var keys = HasGivenKeys(section) ? given : new KeyUrl(Discovery.UrlOf(Callable(url, security)), IsDiscovery: true, security);
                return Issuer(name, url, security, keys);
            })));
    }

    public static JwtConfig ReadCognito(Setting setting)
    {
        var section = setting.Section(["userPoolId", "clientIds", "tokenUse", .. SharedKeys]);
        var security = TransportSecurity.Read(section);
        var given = ReadGivenKeys(section, security);
        var poolIds = section["issuer"] is null
            ? section.Required("userPoolId", "give the pool's id, such as `eu-west-1_AbCdEf123`")
            : section["userPoolId"];
        var pools = poolIds?.List(PoolIssuers, allowNone: false).SelectMany(each => each) ?? [];
        if (section["clientIds"] is null && !section.IsReported("clientIds"))
        {
            setting.Warn($"{setting.QuotedName} takes the tokens of any client of the pool", "list the ones that may call in `clientIds`");
        }

        return Finish(
            section, "cognito", security, section["clientIds"]?.List(text => text, allowNone: false),
            section["issuer"]?.List(name => PoolIssuer(name, mayBeUnused: false), allowNone: false)
                ?? pools.Select(name => PoolIssuer(name, mayBeUnused: true)));

        IssuerConfig PoolIssuer(string name, bool mayBeUnused) => Issuer(name, name, security, HasGivenKeys(section)
            ? given
            : new KeyUrl(PoolKeysUrl(Callable(name, security)), IsDiscovery: false, security, mayBeUnused));
    }

    private static JwtConfig Finish(Section section, string type, TransportSecurity security, string[]? audiences, IEnumerable<IssuerConfig?> found)
    {
        IssuerConfig[] issuers = [.. found.OfType<IssuerConfig>().DistinctBy(issuer => issuer.Name)];
        var canLoadUserInfo = section["userInfoUrl"] is not null
            || section.Owner.IsIncomplete
            || Array.TrueForAll(issuers, issuer => issuer.DiscoveryUrl is not null);
        return new JwtConfig(section, type, security, issuers, canLoadUserInfo)
        {
            Audiences = audiences,
            TokenUse = section["tokenUse"]?.Choice("access", "id"),
            Source = section["identitySource"] is { } source ? ReadSource(source) : IdentitySources.Authorization,
            Algorithms = section["algorithms"] is { } algorithms
                ? [.. algorithms.Items(allowNone: false).Select(name => name.Choice(VerificationKey.AllAlgorithms)).OfType<string>()]
                : VerificationKey.AllAlgorithms,
            ClockSkew = section["clockSkew"]?.Duration(TimeSpan.Zero, TimeSpan.FromHours(1)) ?? TimeSpan.Zero,
            UserInfoUrl = section["userInfoUrl"]?.Url(security.Require),
        };
    }

    private static IssuerConfig Issuer(string name, string url, TransportSecurity security, KeyLocation? keys) =>
        new(name, keys, SettingValues.TryParseUrl(url) is { } parsed && security.Allows(parsed) ? Discovery.UrlOf(parsed) : null);

    private static Uri Callable(string issuer, TransportSecurity security) => issuer.Contains("/.well-known/")
        ? throw new SyntaxException("`issuer` is the URL of a document", "write the `iss` of the tokens, without `/.well-known/...`")
        : security.Require(SettingValues.TryParseUrl(issuer)
            ?? throw new SyntaxException(
                $"the issuer {SafeText.Quote(issuer)} is no URL to find keys at", "correct it, or add `jwksUri` or `jwksFile`"));

    private static Uri PoolKeysUrl(Uri issuer) => new(issuer.AbsoluteUri.TrimEnd('/') + "/.well-known/jwks.json");

    private static bool HasGivenKeys(Section section) => (section["jwksUri"] ?? section["jwksFile"]) is not null;

    private static KeyLocation? ReadGivenKeys(Section section, TransportSecurity security)
    {
        var setting = section.AtMostOneOf("jwksUri", "jwksFile");
        if (setting?.Name != "jwksFile")
        {
            return setting?.Url(security.Require) is { } url ? new KeyUrl(url, IsDiscovery: false, security) : null;
        }

        try
        {
            return setting.FileContent() is not { } text ? null
                : KeySet.Parse(Encoding.UTF8.GetBytes(text)) is { All.Count: > 0 } keys ? new KeyFile(keys, text)
                : throw new FormatException("has no RSA key of 2048 to 8192 bits and no EC key for signatures");
        }
        catch (FormatException error)
        {
            setting.Error($"the file {setting.Shown} {error.Message}", "save the issuer's JWKS there");
            return null;
        }
    }

    private static Variable ReadSource(Setting setting)
    {
        var sources = IdentitySources.Read(setting);
        if (sources is [_, _, ..] or [{ Origin: not (VariableOrigin.Header or VariableOrigin.Query) }] || setting.Node is SequenceNode { Items: [] })
        {
            setting.Error(
                "a token comes from exactly one header or query parameter", "write `$request.header.N` or `$request.querystring.N`");
        }

        return sources.FirstOrDefault(IdentitySources.Authorization);
    }

    // A pool issues under one of two hosts.
    private static string[] PoolIssuers(string text) => PoolId().Match(text) is { Success: true, Groups: [_, var pool, var region] }
        ? Array.ConvertAll(
            ["cognito-idp", "issuer-cognito-idp"], host => $"https://{host}.{region}.{AwsPartition.Of(region.Value).Domain}/{pool}")
        : throw new SyntaxException($"{SafeText.Quote(text)} is not a user pool's id", "write it like `eu-west-1_AbCdEf123`");

    [GeneratedRegex(@"\A(?:arn:[a-z-]+:cognito-idp:[a-z0-9-]+:[0-9]+:userpool/)?(([a-z][a-z0-9-]{0,30}[a-z0-9])_[A-Za-z0-9]+)\z")]
    private static partial Regex PoolId();
}

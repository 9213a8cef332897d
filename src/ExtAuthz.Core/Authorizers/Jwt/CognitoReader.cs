using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Reads an authorizer of type <c>cognito</c>.</summary>
internal static partial class CognitoReader
{
    /// <summary>A user pool issues tokens under one of these two hosts.</summary>
    public static readonly string[] IssuerHostPrefixes = ["cognito-idp", "issuer-cognito-idp"];

    public static JwtConfig Read(Setting setting)
    {
        var section = setting.Section(["userPoolId", "clientIds", "tokenUse", .. SharedJwtSettings.Keys]);
        var shared = new SharedJwtSettings(section);
        if (section["issuer"] is null)
        {
            section.Required("userPoolId", "give the pool's id, such as `eu-west-1_AbCdEf123`");
        }

        var pools = section["userPoolId"]?.List(ParsePool, allowNone: false) ?? [];
        if (section["clientIds"] is null && !section.IsReported("clientIds"))
        {
            setting.Warn($"{setting.QuotedName} accepts tokens from any client of the pool", "list the ones that may call in `clientIds`");
        }

        section["clientIds"]?.WarnOfMissingBrackets();
        var clientIds = section["clientIds"]?.List(text => text, allowNone: false);
        return shared.CreateConfig("cognito", clientIds, ReadIssuers(section["issuer"], pools, shared));
    }

    private static IssuerConfig[] ReadIssuers(Setting? issuerSetting, UserPool[] pools, SharedJwtSettings shared)
    {
        if (issuerSetting is null)
        {
            return [.. pools.SelectMany(pool => pool.Issuers).Select(name => CreateIssuer(name, mayBeUnused: true, shared))];
        }

        var poolIssuers = pools.SelectMany(pool => pool.Issuers).ToHashSet();
        var issuers = issuerSetting.List(name => CreateIssuer(name, poolIssuers.Contains(name), shared), allowNone: false);
        if (issuers.Length > 0 && !issuerSetting.IsIncomplete)
        {
            WarnOfDroppedPools(issuerSetting, issuers, pools);
        }

        return issuers;
    }

    // `issuer` replaces the derived issuers. Adding to them would make existing configs accept more tokens.
    private static void WarnOfDroppedPools(Setting issuerSetting, IssuerConfig[] issuers, UserPool[] pools)
    {
        var listed = issuers.Select(issuer => issuer.Name).ToHashSet();
        foreach (var pool in pools.Where(pool => !listed.Overlaps(pool.Issuers)))
        {
            issuerSetting.Warn(
                $"`issuer` replaces the issuers of the pool {SafeText.Quote(pool.Id)}, so their tokens are denied",
                $"list {SafeText.Quote(pool.Issuers[0])} too, or remove `userPoolId`");
        }
    }

    private static IssuerConfig CreateIssuer(string name, bool mayBeUnused, SharedJwtSettings shared) =>
        shared.CreateIssuer(name, name, issuer => new KeyUrl(JwksUrlOf(issuer), IsDiscovery: false, shared.Security, mayBeUnused));

    private static Uri JwksUrlOf(Uri issuer) => new(issuer.AbsoluteUri.TrimEnd('/') + "/.well-known/jwks.json");

    private static UserPool ParsePool(string idOrArn)
    {
        var match = PoolIdOrArn().Match(idOrArn);
        if (!match.Success)
        {
            throw new SyntaxException($"{SafeText.Quote(idOrArn)} is not a user pool's id", "write it like `eu-west-1_AbCdEf123`");
        }

        var id = match.Groups["id"].Value;
        var region = match.Groups["region"].Value;
        var domain = AwsPartition.Of(region).Domain;
        return new UserPool(id, Array.ConvertAll(IssuerHostPrefixes, prefix => $"https://{prefix}.{region}.{domain}/{id}"));
    }

    [GeneratedRegex(
        @"\A(?:arn:[a-z-]+:cognito-idp:[a-z0-9-]+:[0-9]+:userpool/)?(?<id>(?<region>[a-z][a-z0-9-]{0,30}[a-z0-9])_[A-Za-z0-9]+)\z")]
    private static partial Regex PoolIdOrArn();

    private sealed record UserPool(string Id, string[] Issuers);
}

using System.Text.RegularExpressions;
using ExtAuthz.Core.ApiKeys;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Cors;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.IdentityTokens;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Rules;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Configuration;

/// <summary>Reads the <c>api</c> section.</summary>
internal static partial class ApiReader
{
    public static ApiSettings Read(Setting? setting)
    {
        var api = setting?.Section(
            "type", "id", "region", "accountId", "cors", "require", "resourcePolicy", "trustedProxies",
            "allowEncodedSlashes", "allowSemicolons", "allowNearMisses", "apiKeySource", "disableExecuteApiEndpoint", "identityToken",
            "binaryMediaTypes");
        var type = api?["type"]?.Choice("http", "rest") == "rest" ? ApiType.Rest : ApiType.Http;
        var id = api?["id"]?.Matching(Id(), "an API id", "use letters, digits, `-` and `_`") ?? "extauthz";
        var region = api?["region"]?.Matching(Region(), "a region", "write it like `eu-west-1`") ?? "us-east-1";
        var accountId = api?["accountId"]?.Matching(AccountId(), "an account id", "write its 12 digits") ?? "000000000000";
        var settings = new ApiSettings(type, id, region, accountId)
        {
            Cors = api?["cors"] is { } cors ? CorsReader.Read(cors) : null,
            Require = RuleReader.Read(api?["require"], WhyUnavailable),
            TrustedProxies = ReadTrustedProxies(api?["trustedProxies"]),
            PathGuard = new PathGuard(api?["allowEncodedSlashes"]?.Flag() ?? false, api?["allowSemicolons"]?.Flag() ?? false),
            AllowNearMisses = api?["allowNearMisses"]?.Flag() ?? false,
            DisableExecuteApiEndpoint = api?["disableExecuteApiEndpoint"]?.Flag() ?? false,
            IdentityToken = api?["identityToken"] is { } identityToken ? IdentityTokenReader.Read(identityToken) : null,
            BinaryMediaTypes = BinaryMediaTypes.Read(api, type),
            ApiKeySource = ReadApiKeySource(api?["apiKeySource"]),
        };

        return settings with { ResourcePolicy = api?["resourcePolicy"]?.Policy(json => PolicyDocument.ParseResource(json, settings.Arn)) };
    }

    [GeneratedRegex(@"\A[a-z0-9]+(-[a-z0-9]+){0,5}\z")]
    public static partial Regex Region();

    private static string? WhyUnavailable(Variable variable) =>
        variable.NeedsAuthorizer ? "`api.require` runs before the authorizer, and on open routes too" : null;

    private static NetworkSet ReadTrustedProxies(Setting? setting)
    {
        var networks = setting?.Networks() ?? [];
        if (Array.Exists(networks, network => network.PrefixLength == 0))
        {
            setting?.Warn("every address is trusted, so any client can name its own", "list only your proxies");
        }

        return new NetworkSet(networks);
    }

    private static ApiKeySource ReadApiKeySource(Setting? setting) => setting?.Choice("header", "authorizer") switch
    {
        "header" => ApiKeySource.Header,
        "authorizer" => ApiKeySource.Authorizer,
        _ => ApiKeySource.Either,
    };

    [GeneratedRegex(@"\A[A-Za-z0-9_-]{1,64}\z")]
    private static partial Regex Id();

    [GeneratedRegex(@"\A[0-9]{12}\z")]
    private static partial Regex AccountId();
}

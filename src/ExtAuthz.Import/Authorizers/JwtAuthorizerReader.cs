using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Authorizers;

/// <summary>Reads the JWT authorizers of HTTP APIs, of REST APIs and of plain OpenAPI.</summary>
internal sealed partial class JwtAuthorizerReader(DeploymentValues values)
{
    private const string DiscoveryPath = "/.well-known/openid-configuration";
    private const string RestClockSkewSeconds = "60";

    // An HTTP API accepts only these. The service's default is wider.
    private static readonly string[] HttpApiAlgorithms = ["RS256", "RS384", "RS512"];

    public Authorizer Read(string name, Element configuration, List<string> sources, Element? discoveryUrl = null)
    {
        if (configuration["Issuers"] is not null)
        {
            return ReadForRestApi(name, configuration, sources);
        }

        configuration.RejectUnknownKeys("Issuer", "Audience");
        var settings = new YamlMap
        {
            { "issuer", ReadIssuer(name, configuration["Issuer"], discoveryUrl) },
            { "audience", ReadAudience(name, configuration["Audience"]) },
            { "identitySource", IdentitySources.ForToken(sources) },
            { "algorithms", HttpApiAlgorithms },
        };
        return new Authorizer(name, AuthorizerType.Jwt, settings);
    }

    /// <summary>A security scheme without API Gateway's extension. At most it names the issuer.</summary>
    public Authorizer ReadPlainScheme(string name, Element? discoveryUrl)
    {
        var settings = new YamlMap
        {
            { "issuer", ReadIssuer(name, issuer: null, discoveryUrl) },
            { "audience", ReadAudience(name, audience: null) },
        };
        return new Authorizer(name, AuthorizerType.Jwt, settings) { RequiresAllScopes = true };
    }

    /// <summary>Null unless the issuer is a Cognito user pool, in any partition.</summary>
    private static string? PoolIdOf(string issuer)
    {
        var match = UserPoolIssuer().Match(issuer);
        var isOnAws = AwsPartition.All.Any(partition => partition.Domain == match.Groups["domain"].Value);
        return isOnAws ? match.Groups["pool"].Value : null;
    }

    private static void CheckSameRequirements(List<Element> issuers)
    {
        var expected = DescribeRequirements(issuers[0]);
        if (issuers.Find(issuer => DescribeRequirements(issuer) != expected) is { } different)
        {
            throw different.Error(
                "issuers with different audiences or claim rules cannot share an authorizer: each would be accepted with the other's",
                "give them the same ones, or an authorizer each");
        }
    }

    /// <summary>Text that is equal for two issuers only if their tokens are checked in the same way.</summary>
    private static string DescribeRequirements(Element issuer)
    {
        issuer.RejectUnknownKeys("Issuer", "Audiences", "AdditionalClaims", "JwksUri");
        issuer["JwksUri"]?.AddNote("`jwksUri` is ignored, as it is on AWS: the keys are found by the issuer's discovery document");
        List<string> lines = [PoolIdOf(issuer.Required("Issuer").Text) is null ? "other" : "pool"];
        var audiences = issuer["Audiences"]?.Texts ?? [];
        lines.AddRange(audiences.Order(StringComparer.Ordinal));
        foreach (var (key, value) in ClaimRules.Read(issuer).SelectMany(rule => rule))
        {
            lines.Add($"{key} {string.Join(' ', value.AsItems())}");
        }

        return string.Join('\n', lines);
    }

    private Authorizer ReadForRestApi(string name, Element configuration, List<string> sources)
    {
        configuration.RejectUnknownKeys("Issuers", "DefaultAlgorithms");
        var issuers = configuration.Required("Issuers").Items;
        if (issuers.Count == 0)
        {
            throw configuration.Error("`Issuers` is empty", "list an issuer");
        }

        CheckSameRequirements(issuers);
        var urls = issuers.ConvertAll(issuer => ReadIssuer(name, issuer["Issuer"], discoveryUrl: null));
        var audience = ReadAudience(name, issuers[0]["Audiences"]);

        // With a user pool as the issuer, API Gateway applies its rule on ID and access tokens, as the `cognito` type does.
        var isUserPool = PoolIdOf(urls[0]) is not null;
        YamlMap settings = [];
        if (isUserPool)
        {
            var poolIds = urls.ConvertAll(url => PoolIdOf(url) ?? url);
            settings.Add("userPoolId", YamlList.OneOrMore(poolIds));
            settings.Add("clientIds", audience);
        }
        else
        {
            settings.Add("issuer", YamlList.OneOrMore(urls));
            settings.Add("audience", audience);
        }

        settings.Add("identitySource", IdentitySources.ForToken(sources));
        settings.Add("algorithms", configuration.Required("DefaultAlgorithms").Texts);
        settings.Add("clockSkew", new YamlLiteral(RestClockSkewSeconds));
        settings.Add("require", new YamlList(ClaimRules.Read(issuers[0])));
        return new Authorizer(name, isUserPool ? AuthorizerType.Cognito : AuthorizerType.Jwt, settings) { IsRestJwt = true };
    }

    private string ReadIssuer(string name, Element? issuer, Element? discoveryUrl)
    {
        var url = issuer?.Text ?? discoveryUrl?.Text.Split(DiscoveryPath)[0] ?? "";
        return values.ReplaceDummy(url, UrlSyntax(), $"{name} Issuer", $"the issuer of the tokens for `{name}`");
    }

    private List<string> ReadAudience(string name, Element? audience)
    {
        var audiences = audience?.Texts.FindAll(text => text.Length > 0) ?? [];
        if (audiences.Count > 0)
        {
            return audiences;
        }

        return [values.ValueOrMarker($"{name} Audience", $"the audience of the tokens for `{name}`")];
    }

    [GeneratedRegex(@"\Ahttps://(?:issuer-)?cognito-idp\.[^/.]+\.(?<domain>[^/]+)/(?<pool>[^/]+)\z")]
    private static partial Regex UserPoolIssuer();

    [GeneratedRegex(@"\Ahttps?://[^\s<>{}]+\z")]
    private static partial Regex UrlSyntax();
}

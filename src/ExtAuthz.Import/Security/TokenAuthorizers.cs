using System.Text.RegularExpressions;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Security;

/// <summary>JWT and Cognito authorizers.</summary>
internal sealed partial class TokenAuthorizers(Api api)
{
    private const string DiscoveryPath = "/.well-known/openid-configuration";

    // All that an HTTP API takes. The service would take more.
    private static readonly string[] RsaAlgorithms = ["RS256", "RS384", "RS512"];

    public Authorizer Jwt(string name, Element configuration, List<string> sources, Element? discovery = null)
    {
        if (configuration["Issuers"] is not null)
        {
            return RestJwt(name, configuration.Only("Issuers", "DefaultAlgorithms"), sources);
        }

        configuration.Only("Issuer", "Audience");
        return new Authorizer(name, "jwt", new Map
        {
            { "issuer", Issuer(name, configuration["Issuer"], discovery) },
            { "audience", Audience(name, configuration["Audience"]) },
            { "identitySource", IdentitySources.UnlessUsual(sources) },
            { "algorithms", RsaAlgorithms },
        });
    }

    /// <summary>A scheme of plain OpenAPI, which at most says where the issuer is.</summary>
    public Authorizer Plain(string name, Element? discovery) =>
        new(name, "jwt", new Map { { "issuer", Issuer(name, null, discovery) }, { "audience", Audience(name, null) } })
        {
            NeedsEveryScope = true,
        };

    public Authorizer Cognito(string name, Element poolArns, List<string> sources, Element? audiencePattern)
    {
        if (api.Kind != ApiKind.Rest)
        {
            throw poolArns.Error("a Cognito authorizer exists only on REST APIs", "use a JWT authorizer with the pool as its issuer");
        }

        var clients = audiencePattern is { Text.Length: > 0 } ? Clients(audiencePattern) : null;
        return new Authorizer(name, "cognito", new Map
        {
            { "userPoolId", Sequence.OneOrMore(poolArns.Items.ConvertAll(arn => PoolId(name, arn))) },
            { "clientIds", clients },

            // The pattern is matched against `aud`, which access tokens lack.
            { "tokenUse", clients is null ? null : "id" },
            { "identitySource", IdentitySources.UnlessUsual(sources) },
        });
    }

    private static List<string> Clients(Element pattern) => ClientList().Match(pattern.Text) is { Success: true } match
        ? [.. match.Groups["id"].Captures.Select(id => id.Value)]
        : throw pattern.Error(
            "a pattern for the app clients of a Cognito authorizer cannot be reproduced",
            "write the ids, as `^(id1|id2)$`");

    private static IEnumerable<Map> ClaimRules(Element rule)
    {
        rule.Only("ClaimName", "Format", "Required", "ExpectedValues");
        var claim = rule.Required("ClaimName");
        if (rule["Format"] is { Known: not "SINGLE_STRING" } || claim.Known.AsSpan().ContainsAny(@"'\{}$"))
        {
            throw rule.Error("this claim rule cannot be reproduced", "remove it, and write a `require` rule after the import");
        }

        var (expected, isRequired) = (rule["ExpectedValues"]?.Texts ?? [], rule["Required"]?.Flag ?? true);
        var path = $"['{claim.Text}']";
        if (expected.Count > 0)
        {
            if (!isRequired)
            {
                rule.Note("an optional claim with expected values is now required");
            }

            Yaml values = expected is [var only] ? Expression.Constant(only) : new Sequence([.. expected.Select(Expression.Constant)]);
            yield return new Map { { "claim", path }, { expected.Count == 1 ? "equals" : "anyOf", values } };
        }

        // Only one value equals itself: an array, which `anyOf` would take, does not, and nor does an absent claim.
        if (expected.Count > 1 || (expected.Count == 0 && isRequired))
        {
            yield return new Map { { "claim", path }, { "equals", new Expression($"$context.authorizer.claims{path}") } };
        }
    }

    private string Issuer(string name, Element? issuer, Element? discovery) => api.Values.UnlessDummy(
        issuer?.Text ?? discovery?.Text.Split(DiscoveryPath)[0] ?? "",
        UrlSyntax(),
        $"{name} Issuer",
        $"the issuer of the tokens for `{name}`");

    private List<string> Audience(string name, Element? audience) => audience?.Texts.FindAll(text => text.Length > 0) is [_, ..] texts
        ? texts
        : [api.Values.Text($"{name} Audience", $"the audience of the tokens for `{name}`")];

    // An ARN that is unknown as a whole stays one, which `userPoolId` takes too.
    private string PoolId(string name, Element arn) => api.Values.UnlessDummy(
        api.Stages.Fill(arn).Split(":userpool/")[^1], PoolIdSyntax(), $"{name} PoolId", $"the id of a user pool of `{name}`");

    private Authorizer RestJwt(string name, Element configuration, List<string> sources)
    {
        var issuers = configuration.Required("Issuers").Items;
        var first = issuers.FirstOrDefault() ?? throw configuration.Error("`Issuers` is empty", "list an issuer");
        if (issuers.Find(issuer => Terms(issuer) != Terms(first)) is { } other)
        {
            throw other.Error(
                "issuers with different audiences or claim rules cannot share an authorizer: each would pass with the other's",
                "give them the same ones, or an authorizer each");
        }

        // With a pool as issuer, API Gateway keeps its rule on ID and access tokens, as `cognito` does.
        var urls = issuers.ConvertAll(issuer => Issuer(name, issuer["Issuer"], null));
        var isPool = PoolIssuer().IsMatch(urls[0]);
        return new Authorizer(name, isPool ? "cognito" : "jwt", new Map
        {
            { "userPoolId", isPool ? Sequence.OneOrMore(urls.ConvertAll(url => PoolIssuer().Match(url).Groups[1].Value)) : null },
            { "issuer", isPool ? null : Sequence.OneOrMore(urls) },
            { isPool ? "clientIds" : "audience", Audience(name, first["Audiences"]) },
            { "identitySource", IdentitySources.UnlessUsual(sources) },
            { "algorithms", configuration.Required("DefaultAlgorithms").Texts },
            { "clockSkew", new Literal("60") },
            { "require", new Sequence([.. (first["AdditionalClaims"]?.Items ?? []).SelectMany(ClaimRules)]) },
        });
    }

    private static string Terms(Element issuer) => string.Join(
        '\n',
        [
            PoolIssuer().IsMatch(issuer.Only("Issuer", "Audiences", "AdditionalClaims").Required("Issuer").Text) ? "pool" : "other",
            .. (issuer["Audiences"]?.Texts ?? []).Order(StringComparer.Ordinal),
            .. (issuer["AdditionalClaims"]?.Items ?? []).SelectMany(ClaimRules).SelectMany(rule => rule)
                .Select(field => $"{field.Key} {string.Join(' ', field.Value is Sequence list ? list.Items : [field.Value])}"),
        ]);

    [GeneratedRegex($@"\A\^?(?:\((?:\?:)?)?(?:\|?\^?(?<id>(?>[A-Za-z0-9_]+)|{DeploymentValues.MarkPattern})\$?(?=[|)]|\z))+\)?\$?\z")]
    private static partial Regex ClientList();

    [GeneratedRegex(@"\Ahttps://(?:issuer-)?cognito-idp\.[^/]+\.amazonaws\.com/([^/]+)\z")]
    private static partial Regex PoolIssuer();

    [GeneratedRegex(@"\A[a-z]+(?:-[a-z0-9]+)+_[A-Za-z0-9]+\z")]
    private static partial Regex PoolIdSyntax();

    [GeneratedRegex(@"\Ahttps?://[^\s<>{}]+\z")]
    private static partial Regex UrlSyntax();
}

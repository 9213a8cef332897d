using ExtAuthz.Import.Authorizers;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Cases;

/// <summary>What a test case presents to a route's authorizer.</summary>
/// <param name="Description">Ends the case's name.</param>
/// <param name="CredentialKey">The key in the case file: <c>claims</c>, <c>answer</c> or <c>principal</c>.</param>
/// <param name="Credential">Its value.</param>
internal sealed record CaseCaller(string Description, string CredentialKey, YamlValue? Credential)
{
    public const string ExampleCredential = "example-credential";

    private const string ExampleUser = "example-user";

    public static CaseCaller Anonymous { get; } = new("", "", null);

    /// <summary>The identity sources that the request needs.</summary>
    public List<string> HeaderNames { get; private init; } = [];

    public List<string> QueryNames { get; private init; } = [];

    /// <summary>Null if the route has no authorizer.</summary>
    public static CaseCaller? Allowed(RouteAccess access)
    {
        if (access.Authorizer is not { } authorizer)
        {
            return null;
        }

        return authorizer.Type switch
        {
            AuthorizerType.Jwt or AuthorizerType.Cognito => WithToken("with a valid token", access.Scopes),
            AuthorizerType.Lambda => WithAnswer(authorizer, isAllowed: true),
            AuthorizerType.Iam => WithSignature(authorizer),
        };
    }

    public static IEnumerable<CaseCaller> Denied(RouteAccess access)
    {
        if (access.Scopes.Count > 0)
        {
            yield return WithToken("with a token that lacks the scope", ["unrelated-scope"]);
        }

        if (access.Authorizer is { Type: AuthorizerType.Lambda } authorizer)
        {
            yield return WithAnswer(authorizer, isAllowed: false);
        }
    }

    private static CaseCaller WithToken(string description, IReadOnlyList<string> scopes)
    {
        var claims = new YamlMap
        {
            { "sub", ExampleUser },
            { "scope", scopes.Count == 0 ? null : string.Join(' ', scopes) },
        };
        return new CaseCaller(description, "claims", claims);
    }

    private static CaseCaller WithSignature(Authorizer iam)
    {
        var principals = (YamlList)iam.Settings["principals"]!;
        return new CaseCaller("with a valid signature", "principal", ((YamlMap)principals.Items[0])["arn"]);
    }

    private static CaseCaller WithAnswer(Authorizer lambda, bool isAllowed)
    {
        var isSimple = lambda.Settings["simpleResponses"] is not null;
        var answer = isSimple ? SimpleAnswer(isAllowed) : PolicyAnswer(isAllowed);
        var sources = SourcesOf(lambda);
        return new CaseCaller(isAllowed ? "when the function allows" : "when the function denies", "answer", answer)
        {
            HeaderNames = [.. NamesAfter("$request.header.", sources).Select(name => name.ToLowerInvariant()).Distinct()],
            QueryNames = [.. NamesAfter("$request.querystring.", sources).Distinct()],
        };
    }

    private static YamlMap SimpleAnswer(bool isAllowed) => new() { { "isAuthorized", isAllowed ? YamlLiteral.True : YamlLiteral.False } };

    private static YamlMap PolicyAnswer(bool isAllowed)
    {
        var statement = new YamlMap { { "Effect", isAllowed ? "Allow" : "Deny" }, { "Action", "execute-api:Invoke" }, { "Resource", "*" } };
        var policy = new YamlMap { { "Version", "2012-10-17" }, { "Statement", new YamlList([statement]) } };
        return new YamlMap { { "principalId", ExampleUser }, { "policyDocument", policy } };
    }

    private static List<string> SourcesOf(Authorizer lambda)
    {
        if (lambda.Settings["identitySource"] is { } sources)
        {
            return [.. sources.AsItems().OfType<YamlText>().Select(source => source.Value)];
        }

        var isTokenType = lambda.Settings["eventType"] is not null;
        return isTokenType ? [IdentitySources.Header("Authorization")] : [];
    }

    private static IEnumerable<string> NamesAfter(string prefix, List<string> sources) =>
        sources.Where(source => source.StartsWith(prefix, StringComparison.Ordinal)).Select(source => source[prefix.Length..]);
}

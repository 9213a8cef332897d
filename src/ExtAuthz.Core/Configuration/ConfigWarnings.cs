using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Configuration;

/// <summary>Finds settings that are enforced as written, but hardly as meant.</summary>
internal static class ConfigWarnings
{
    public static IEnumerable<Diagnostic> Find(ApiConfig config) =>
    [
        .. Authorizers(config),
        .. config.Routes.Select(route => NobodyPasses(config, route)).OfType<Diagnostic>(),
        .. WeakerWays.Find(config),
    ];

    public static Diagnostic Warning(Position position, string what, string fix) => new(position, what, fix, IsWarning: true);

    private static IEnumerable<Diagnostic> Authorizers(ApiConfig config)
    {
        var routesOf = config.Routes.ToLookup(route => route.Authorizer);
        foreach (var authorizer in config.Authorizers)
        {
            var name = SafeText.Quote(authorizer.Name);
            if (!routesOf.Contains(authorizer))
            {
                yield return Warning(authorizer.Position, $"the authorizer {name} is unused", "name it on a route, or remove it");
            }

            if (authorizer is TokenConfig { UserInfoUrl: not null } && !routesOf[authorizer].Any(route => route.UsesUserInfo))
            {
                yield return Warning(
                    authorizer.Position,
                    $"the `userInfoUrl` of {name} is never called, so a revoked token passes until it expires",
                    "use `$context.authorizer.userInfo.N` in a rule or a header, or remove it");
            }

            var sharing = routesOf[authorizer].Count(route => route.Key != RouteKey.Connect);
            if (authorizer is LambdaConfig { SimpleResponses: true, IsCached: true } function && sharing > 1 && !IsCachedByRoute(function))
            {
                yield return Warning(
                    authorizer.Position,
                    $"a cached simple answer of {name} is shared by {sharing} routes, so an allow on one opens them all",
                    "if the function looks at the route, add `$context.routeKey` to identitySource or set `resultTtl: 0`");
            }
        }
    }

    private static bool IsCachedByRoute(LambdaConfig function)
    {
        var sources = function.Sources.Select(source => source.Text).ToHashSet();
        return sources.Contains("$context.routeKey")
            || (sources.Contains("$context.httpMethod") && sources.Overlaps(["$context.path", "$request.path", "$context.resourcePath"]));
    }

    private static Diagnostic? NobodyPasses(ApiConfig config, Route route)
    {
        var (why, fix) = route switch
        {
            { Authorizer: IamConfig iam, GrantInvoke: [] } when config.Api.ResourcePolicy is null && iam.Policies.Count == 0 =>
                ("no policy or grant allows it", "add `grantInvoke`, or give a principal a `policy`"),
            { Authorizer: TokenConfig { TokenUse: "id" }, Scopes: [_, ..] } =>
                ("an ID token has no scopes", "remove `tokenUse` or the scopes"),
            { ApiKeyRequired: true } when config.ApiKeys.Count == 0 => ("it asks for an API key and there is none", "add `apiKeys`"),
            _ => (null, null),
        };
        return why is null || fix is null ? null : Warning(route.Position, $"nobody can call `{route.Key}`: {why}", fix);
    }
}

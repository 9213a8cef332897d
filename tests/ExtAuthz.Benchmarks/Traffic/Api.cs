using ExtAuthz.Benchmarks.Load;

namespace ExtAuthz.Benchmarks.Traffic;

/// <summary>The API that the service guards in every case: its config, its paths, and what an allow must carry.</summary>
internal static class Api
{
    public static string Cognito(string keySource) =>
        $$"""{type: cognito, userPoolId: {{Issuer.PoolId}}, clientIds: [{{Issuer.ClientId}}], issuer: "{{Issuer.Url}}", {{keySource}}}""";

    /// <summary>It answers with a policy, the dearer kind: the ARN is matched against it on every request.</summary>
    public static string Lambda(Uri function, string resultTtl) =>
        $$"""{type: lambda, url: "{{function}}", identitySource: [$request.header.Authorization], resultTtl: {{resultTtl}}}""";

    public static string Introspection(Uri endpoint) =>
        $$"""{type: introspection, url: "{{endpoint}}", clientId: gateway, clientSecret: secret, audience: {{Issuer.ClientId}}}""";

    public static string TokenRoute(int route) =>
        $$$"""{{{Key(route)}}}: {scopes: [{{{Issuer.RequiredScope}}}], headers: {x-user-name: $context.authorizer.claims.username}}""";

    public static string LambdaRoute(int route) =>
        $$$"""{{{Key(route)}}}: {authorizer: function, headers: {x-user-name: $context.authorizer.username}}""";

    public static string Config(string[] authorizers, IEnumerable<string> routes) => $$"""
        integrations:
          books: {url: "http://127.0.0.1:8081"}
        authorizers:
          {{string.Join("\n  ", authorizers)}}
        defaults: {authorizer: {{authorizers[0].Split(':')[0]}}, integration: books}
        routes:
          {{string.Join("\n  ", routes)}}

        """;

    public static string Path(int route) => $"{Prefix(route)}/{Random.Shared.Next(100_000, 999_999)}?fields=title,author";

    public static Expected TokenAllow(int route, Caller caller) =>
        new(200, "allowed", [.. LambdaAllow(route, caller).Headers, ("x-auth-scopes", Issuer.Scopes)]);

    public static Expected LambdaAllow(int route, Caller caller) =>
        new(200, "allowed", ("x-auth-route", Key(route)), ("x-auth-principal", caller.Subject), ("x-user-name", caller.Subject));

    public static string Key(int route) => $"GET {Prefix(route)}/{{id}}";

    private static string Prefix(int route) => $"/service{route / 100:00}/resource{route % 100:00}";
}

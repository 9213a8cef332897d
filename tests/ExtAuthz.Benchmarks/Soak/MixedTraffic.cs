using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks.Soak;

/// <summary>Good and bad requests of each kind, in random order, and the config that they expect.</summary>
internal sealed class MixedTraffic(Workbench bench)
{
    private const int TokenRoute = 0;
    private const int LambdaRoute = 1;
    private const string ApiKey = "soak-key-0123456789abcdef";

    private readonly Caller[] _regulars = [.. Enumerable.Range(0, 200).Select(_ => bench.Issuer.NewCaller())];

    // The function's answers expire within the run, so regulars keep reaching it too.
    public string Config { get; } = Api.Config(
        ["pool: " + Api.Cognito($"jwksUri: '{bench.StandIns.Keys}'"), "function: " + Api.Lambda(bench.StandIns.Function, "30s")],
        [Api.TokenRoute(TokenRoute), Api.LambdaRoute(LambdaRoute), "GET /metered: {authorizer: none, apiKeyRequired: true}"]) + $$$"""
        usagePlans:
          large: {throttle: {rate: 100000}, quota: {limit: 1000000000, period: month}}
        apiKeys:
          partner: {value: {{{ApiKey}}}, usagePlan: large}
        """;

    private Caller Regular => _regulars[Random.Shared.Next(_regulars.Length)];

    public Check Next() => Random.Shared.Next(100) switch
    {
        < 40 => GoodToken(Regular),
        < 50 => GoodToken(Stranger()),
        < 55 => Refused(Api.Path(TokenRoute), bench.Issuer.NewCaller(Algorithm.ES256, expired: true).Token, 401, "expired"),
        < 60 => Refused(Api.Path(TokenRoute), Issuer.Forge(Regular), 401, "bad_signature"),
        < 62 => Refused(Api.Path(TokenRoute), Stranger("openid").Token, 403, "missing_scope"),
        < 64 => Refused(Api.Path(TokenRoute), $"{Guid.NewGuid()}", 401, "malformed_token"),
        < 65 => Refused(Api.Path(TokenRoute), null, 401, "missing_identity"),
        < 77 => GoodForFunction(Regular),
        < 80 => GoodForFunction(Stranger()),
        < 82 => Refused(Api.Path(LambdaRoute), Stranger("openid").Token, 403, null),
        < 90 => WithApiKey(ApiKey, new(200, "allowed", ("x-auth-route", "GET /metered"))),
        < 93 => WithApiKey($"{Guid.NewGuid()}", new(403, "bad_api_key")),
        < 97 => Refused($"/{Guid.NewGuid()}/%2e%2e{Api.Path(TokenRoute)}", Regular.Token, 400, "bad_path"),
        _ => Refused($"/{Guid.NewGuid()}", Regular.Token, 404, "no_route"),
    };

    /// <summary>A caller that the service has not seen, for one of its two caches.</summary>
    public Check NextStranger() => Random.Shared.Next(2) == 0 ? GoodToken(Stranger()) : GoodForFunction(Stranger());

    private static Check GoodToken(Caller caller) =>
        new(CheckMessage.Get(Api.Path(TokenRoute), caller.Token), Api.TokenAllow(TokenRoute, caller));

    private static Check GoodForFunction(Caller caller) =>
        new(CheckMessage.Get(Api.Path(LambdaRoute), caller.Token), Api.LambdaAllow(LambdaRoute, caller));

    private static Check WithApiKey(string key, Expected expected) => new(CheckMessage.Get("/metered", [("x-api-key", key)]), expected);

    private static Check Refused(string path, string? token, int status, string? reason) =>
        new(CheckMessage.Get(path, token), new(status, reason));

    private Caller Stranger(string scopes = Issuer.Scopes) => bench.Issuer.NewCaller(Algorithm.ES256, scopes);
}

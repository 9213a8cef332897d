using Envoy.Service.Auth.V3;
using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Traffic;
using static ExtAuthz.Benchmarks.Soak.SoakConfig;

namespace ExtAuthz.Benchmarks.Soak;

/// <summary>Good and bad requests of each kind, in random order, for <see cref="SoakConfig"/>.</summary>
internal sealed class MixedTraffic(Issuer issuer, IdentityTokenKey identityKey, BridgeTraffic bridge, Reloads reloads)
{
    private readonly Caller[] _regulars = [.. Enumerable.Range(0, 200).Select(_ => issuer.NewCaller())];
    private readonly ExpiringCallers _expiring = new(issuer);

    private Caller Regular => _regulars[Random.Shared.Next(_regulars.Length)];

    public Check Next() => Random.Shared.Next(100) switch
    {
        < 42 => NextWithToken(TokenRoute, "malformed_token"),
        < 60 => NextWithToken(OpaqueRoute, "inactive_token"),
        < 61 => GoodToken(ReplacedTokenRoute, Regular),
        < 62 => GoodToken(ReplacedOpaqueRoute, Regular),
        < 65 => Refused(Api.Path(TokenRoute), Issuer.Forge(Regular), 401, "bad_signature"),
        < 73 => GoodForFunction(Regular),
        < 75 => GoodForFunction(Stranger()),
        < 76 => Refused(Api.Path(LambdaRoute), Stranger("openid").Token, 403, null),
        < 80 => bridge.Used(Regular),
        < 82 => BridgeTraffic.Abandoned(Regular),
        < 83 => bridge.CutOffMidBody(Regular),
        < 86 => Mock(Regular),
        < 87 => Refused("/ping", null, 401, "missing_identity"),
        < 91 => reloads.NextCheck(),
        < 95 => WithApiKey(ApiKey, new(200, "allowed", ("x-auth-route", "GET /metered"))),
        < 97 => WithApiKey($"{Guid.NewGuid()}", new(403, "bad_api_key")),
        < 99 => Refused($"/{Guid.NewGuid()}/%2e%2e{Api.Path(TokenRoute)}", Regular.Token, 400, "bad_path"),
        _ => Refused($"/{Guid.NewGuid()}", Regular.Token, 404, "no_route"),
    };

    /// <summary>A caller that the service has not seen, for one of its three caches.</summary>
    public Check NextStranger() => Random.Shared.Next(3) switch
    {
        0 => GoodToken(TokenRoute, Stranger()),
        1 => GoodToken(OpaqueRoute, Stranger()),
        _ => GoodForFunction(Stranger()),
    };

    private static Check WithApiKey(string key, Expected expected) => new(CheckMessage.Get("/metered", [("x-api-key", key)]), expected);

    private static Check Refused(string path, string? token, int status, string? reason) =>
        new(CheckMessage.Get(path, token), new(status, reason));

    private static Check Mock(Caller caller) => new(CheckMessage.Get("/ping", caller.Token), new(202, "allowed")) { OnAnswer = VerifyMock };

    private static void VerifyMock(CheckResponse answer)
    {
        if (answer.DeniedResponse.Body != MockBody)
        {
            throw new BenchmarkException($"wrong answer: expected the mock's body, got {answer}");
        }
    }

    private Check NextWithToken(int route, string reasonForRandomText) => Random.Shared.Next(100) switch
    {
        < 55 => GoodToken(route, Regular),
        < 80 => GoodToken(route, Stranger()),
        < 85 => GoodToken(route, _expiring.Valid()),
        < 90 => Refused(Api.Path(route), _expiring.Expired().Token, 401, "expired"),
        < 93 => Refused(Api.Path(route), Stranger("openid").Token, 403, "missing_scope"),
        < 98 => Refused(Api.Path(route), $"{Guid.NewGuid()}", 401, reasonForRandomText),
        _ => Refused(Api.Path(route), null, 401, "missing_identity"),
    };

    private Check GoodToken(int route, Caller caller) => Allowed(route, caller, Api.TokenAllow(route, caller));

    private Check GoodForFunction(Caller caller) => Allowed(LambdaRoute, caller, Api.LambdaAllow(LambdaRoute, caller));

    private Check Allowed(int route, Caller caller, Expected expected) =>
        new(CheckMessage.Get(Api.Path(route), caller.Token), expected) { OnAnswer = answer => identityKey.Verify(answer, caller) };

    private Caller Stranger(string scopes = Issuer.Scopes) => issuer.NewCaller(Algorithm.ES256, scopes);
}

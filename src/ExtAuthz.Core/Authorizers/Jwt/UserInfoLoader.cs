using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Telemetry;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Loads and caches the userInfo attributes of a verified token. Concurrent checks of one token share one call.</summary>
internal sealed class UserInfoLoader(JwtConfig config, IReadOnlyDictionary<string, IKeySource> keysByIssuer, TimeProvider clock)
{
    private const int MaxCacheBytes = 8_000_000;

    private static readonly TimeSpan CacheTtl = TimeSpan.FromSeconds(60);

    private readonly UserInfoClient _client = new(config, clock);
    private readonly SignedUserInfo _signedUserInfo = new(config, keysByIssuer, clock);
    private readonly BoundedCache<BearerToken, CacheEntry> _cache = new(MaxCacheBytes);
    private readonly SharedCalls<BearerToken, UserInfoResult> _calls = new();

    public async ValueTask<UserInfoResult> LoadAsync(BearerToken token, JwtIdentity identity, CheckContext context)
    {
        var result = FindCached(token) ?? await WaitForCallAsync(token.Copy(), identity, context);
        context.Explanation?.Note("userInfo", result.Denial is null ? "fetched, with the token's `sub`" : "asked");

        // The token may have expired during the call. That comes first, so that shadow mode names no caller.
        return identity.Lifetime.Check(context.Now, config.ClockSkew) is { } expired ? UserInfoResult.Denied(expired) : result;
    }

    /// <exception cref="FetchException">The response is neither attributes nor a rejection.</exception>
    public async Task<UserInfoResult> ReadResponseAsync(Fetched response, JwtIdentity identity)
    {
        // Cognito answers 400 or 403 to a token that lacks the openid scope.
        if (response.Status is 400 or 401 or 403)
        {
            var detail = $"userInfo answered {response.Status}: the token is revoked, or lacks the `openid` scope";
            return UserInfoResult.Denied(new Denial(Reason.UserInfoRejected, detail));
        }

        response.RequireSuccess();
        var isSigned = SignedUserInfo.IsSigned(response);
        var attributes = new Value(isSigned ? await _signedUserInfo.VerifyAsync(response.Body, identity) : response.RequireObject());
        if (UserInfoSubject.Check(attributes, identity) is { } wrongSubject)
        {
            return UserInfoResult.Denied(wrongSubject);
        }

        return new UserInfoResult(attributes, Denial: null);
    }

    private static UserInfoResult Unavailable(string detail) => UserInfoResult.Denied(new Denial(Reason.UserInfoUnavailable, detail));

    private UserInfoResult? FindCached(BearerToken token)
    {
        if (_cache.TryGet(token, out var entry) && clock.GetElapsedTime(entry.FetchedAt) < CacheTtl)
        {
            return entry.Result;
        }

        return null;
    }

    private async ValueTask<UserInfoResult> WaitForCallAsync(BearerToken token, JwtIdentity identity, CheckContext context)
    {
        var timeLeft = context.TimeLeftWithin(config.LongestWait);
        var call = _calls.JoinOrStart(token, async () => FindCached(token) ?? await FetchAsync(token, identity, timeLeft));
        if (!await context.WaitAsync(call))
        {
            return Unavailable($"userInfo failed: {context.WhyWaitEnded}");
        }

        return await call;
    }

    // A rejection is cached, and a failure is not.
    private async Task<UserInfoResult> FetchAsync(BearerToken token, JwtIdentity identity, TimeSpan timeLeft)
    {
        using var span = Instrumentation.StartCall("extauthz.userinfo", config.UserInfoUrl ?? identity.Issuer.DiscoveryUrl);
        try
        {
            var response = await _client.SendAsync(token, identity.Issuer, timeLeft);
            var result = await ReadResponseAsync(response, identity);

            // An estimate for the token and the parsed attributes.
            var size = token.Bytes.Length + (response.Body.Length * 4) + 200;
            _cache.Add(token, new CacheEntry(result, clock.GetTimestamp()), size);
            return result;
        }
        catch (FetchException error)
        {
            span?.Fail(error.Message);
            return Unavailable($"userInfo failed: {error.Message}");
        }
    }

    private sealed record CacheEntry(UserInfoResult Result, long FetchedAt);
}

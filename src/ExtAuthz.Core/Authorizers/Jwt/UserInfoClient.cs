using System.Text;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Telemetry;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Asks the issuer for the attributes that an access token lacks. Only a verified, unexpired token gets here.</summary>
internal sealed class UserInfoClient
{
    public const int CacheBytes = 8_000_000;
    public const int MaxConcurrency = 256;

    public static readonly TimeSpan Ttl = TimeSpan.FromSeconds(60);

    private readonly JwtConfig _config;
    private readonly TimeProvider _clock;
    private readonly Fetcher _fetcher;
    private readonly Dictionary<string, Discovery> _discoveries;
    private readonly CallLimit _limit = new(MaxConcurrency);
    private readonly BoundedCache<BearerToken, Answer> _cache = new(CacheBytes);
    private readonly SharedCalls<BearerToken, Answer> _calls = new();

    public UserInfoClient(JwtConfig config, TimeProvider clock)
    {
        (_config, _clock, _fetcher) = (config, clock, new Fetcher(config.TransportSecurity));
        _discoveries = config.Issuers.Where(issuer => issuer.DiscoveryUrl is not null)
            .ToDictionary(issuer => issuer.Name, issuer => new Discovery(issuer.DiscoveryUrl!, config.TransportSecurity, _fetcher, clock));
    }

    public async ValueTask<UserInfoResult> LoadAsync(BearerToken token, JwtIdentity identity, CheckContext context)
    {
        if (Cached(token) is not { } answer)
        {
            var own = new BearerToken(token.Bytes.ToArray());
            var call = _calls.JoinOrStart(own, async () => Cached(own) ?? await FetchAsync(own, identity));
            if (!await context.WaitAsync(call))
            {
                return UserInfoResult.Denied(new Denial(Reason.UserInfoUnavailable, "userInfo did not answer before the check's deadline"));
            }

            answer = await call;
        }

        context.Explanation?.Note("userInfo", answer.Denial is null ? "fetched, with the token's `sub`" : "asked");
        return new UserInfoResult(answer.Attributes, answer.Denial ?? JwtClaimChecks.CheckTime(_config, identity, context.Now));
    }

    private Answer? Cached(BearerToken token) =>
        _cache.TryGet(token, out var answer) && _clock.GetElapsedTime(answer.At) < Ttl ? answer : null;

    private async Task<Answer> FetchAsync(BearerToken token, JwtIdentity identity)
    {
        using var span = Instrumentation.StartCall("extauthz.userinfo", _config.UserInfoUrl ?? identity.Issuer.DiscoveryUrl);
        try
        {
            var fetched = await SendAsync(token, identity.Issuer);

            // Cognito answers 400 or 403 to a token that lacks the openid scope.
            var attributes = fetched.Status is 400 or 401 or 403 ? default : new Value(fetched.RequireObject());
            var denial = attributes.IsMissing
                ? new Denial(
                    Reason.UserInfoRejected, $"userInfo answered {fetched.Status}: the token is revoked, or lacks the `openid` scope")
                : UserInfoSubject.Check(attributes, identity);
            var answer = new Answer(denial is null ? attributes : default, denial, _clock.GetTimestamp());
            _cache.Add(token, answer, token.Bytes.Length + (fetched.Body.Length * 4) + 200);
            return answer;
        }
        catch (FetchException error)
        {
            span?.Fail(error.Message);
            return new Answer(default, new Denial(Reason.UserInfoUnavailable, $"userInfo failed: {error.Message}"), 0);
        }
    }

    private async Task<Fetched> SendAsync(BearerToken token, IssuerConfig issuer)
    {
        using var timeout = new CancellationTokenSource(_config.LongestWait, _clock);
        using var turn = await _limit.EnterAsync(timeout.Token);
        var url = _config.UserInfoUrl ?? await _discoveries[issuer.Name].FindAsync("userinfo_endpoint", timeout.Token);
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.TryAddWithoutValidation("authorization", "Bearer " + Encoding.ASCII.GetString(token.Bytes.Span));
        return await _fetcher.SendAsync(request, timeout.Token);
    }

    private sealed record Answer(Value Attributes, Denial? Denial, long At);
}

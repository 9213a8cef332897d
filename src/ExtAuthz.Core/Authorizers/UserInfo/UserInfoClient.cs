using System.Text;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Keys;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Core.Authorizers.UserInfo;

/// <summary>Asks the issuer for the attributes that an access token lacks. Only a verified, unexpired token gets here.</summary>
internal sealed class UserInfoClient
{
    public const int CacheBytes = 8_000_000;
    public const int MaxConcurrency = 256;

    public static readonly TimeSpan Ttl = TimeSpan.FromSeconds(60);

    private readonly TokenConfig _config;
    private readonly TimeProvider _clock;
    private readonly Fetcher _fetcher;
    private readonly Dictionary<string, Discovery> _discoveries;
    private readonly CallLimit _limit = new(MaxConcurrency);
    private readonly BoundedCache<BearerToken, Answer> _cache = new(CacheBytes);
    private readonly SharedCalls<BearerToken, Answer> _calls = new();

    public UserInfoClient(TokenConfig config, TimeProvider clock)
    {
        (_config, _clock, _fetcher) = (config, clock, new Fetcher(config.Trust));
        _discoveries = config.Issuers.Where(issuer => issuer.DiscoveryUrl is not null)
            .ToDictionary(issuer => issuer.Name, issuer => new Discovery(issuer.DiscoveryUrl!, config.Trust, _fetcher, clock));
    }

    /// <summary>Attributes count only for the token's own subject.</summary>
    public static Refusal? CheckSubject(Value attributes, TokenIdentity identity) =>
        attributes["sub"].Scalar is { } subject && subject == identity.Claims["sub"].Scalar
            ? null
            : new Refusal(Reason.UserInfoRejected, "the `sub` of userInfo is not the token's");

    public async ValueTask<Refusal?> LoadAsync(BearerToken token, TokenIdentity identity, Check check)
    {
        if (Cached(token) is not { } answer)
        {
            var own = new BearerToken(token.Bytes.ToArray());
            var call = _calls.JoinOrStart(own, async () => Cached(own) ?? await FetchAsync(own, identity));
            if (!await check.WaitAsync(call))
            {
                return new Refusal(Reason.UserInfoUnavailable, "userInfo did not answer before the check's deadline");
            }

            answer = await call;
        }

        check.UserInfo = answer.Attributes;
        check.Explanation?.Note("userInfo", answer.Refusal is null ? "fetched, with the token's `sub`" : "asked");
        return answer.Refusal ?? TokenRules.CheckTime(_config, identity, check.Now);
    }

    private Answer? Cached(BearerToken token) =>
        _cache.TryGet(token, out var answer) && _clock.GetElapsedTime(answer.At) < Ttl ? answer : null;

    private async Task<Answer> FetchAsync(BearerToken token, TokenIdentity identity)
    {
        using var span = Signals.StartCall("extauthz.userinfo", _config.UserInfoUrl ?? identity.Issuer.DiscoveryUrl);
        try
        {
            var fetched = await SendAsync(token, identity.Issuer);

            // Cognito answers 400 or 403 to a token that lacks the openid scope.
            var attributes = fetched.Status is 400 or 401 or 403 ? default : new Value(fetched.RequireObject());
            var refusal = attributes.IsMissing
                ? new Refusal(
                    Reason.UserInfoRejected, $"userInfo answered {fetched.Status}: the token is revoked, or lacks the `openid` scope")
                : CheckSubject(attributes, identity);
            var answer = new Answer(refusal is null ? attributes : default, refusal, _clock.GetTimestamp());
            _cache.Add(token, answer, token.Bytes.Length + (fetched.Body.Length * 4) + 200);
            return answer;
        }
        catch (FetchException error)
        {
            span?.Fail(error.Message);
            return new Answer(default, new Refusal(Reason.UserInfoUnavailable, $"userInfo failed: {error.Message}"), 0);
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

    private sealed record Answer(Value Attributes, Refusal? Refusal, long At);
}

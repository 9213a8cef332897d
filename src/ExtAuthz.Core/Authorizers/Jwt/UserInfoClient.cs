using System.Text;
using ExtAuthz.Core.Authorizers.Bearer;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Calls the userInfo endpoint of a token's issuer.</summary>
internal sealed class UserInfoClient
{
    private const int MaxConcurrency = 256;
    private const string AcceptedTypes = "application/json, application/jwt;q=0.9, */*;q=0.1";

    private readonly JwtConfig _config;
    private readonly TimeProvider _clock;
    private readonly Fetcher _fetcher;
    private readonly Dictionary<string, Discovery> _discoveryByIssuer = [];
    private readonly CallLimit _limit;

    public UserInfoClient(JwtConfig config, TimeProvider clock)
    {
        _config = config;
        _clock = clock;
        _limit = new CallLimit(clock);
        _fetcher = new Fetcher(config.TransportSecurity);
        foreach (var issuer in config.Issuers)
        {
            if (issuer.DiscoveryUrl is { } url)
            {
                _discoveryByIssuer[issuer.Name] = new Discovery(url, config.TransportSecurity, _fetcher, clock);
            }
        }
    }

    /// <exception cref="FetchException">There is no complete answer in time.</exception>
    public async Task<Fetched> SendAsync(BearerToken token, IssuerConfig issuer, TimeSpan timeLeft)
    {
        using var timeout = new CancellationTokenSource(_config.LongestWait, _clock);
        using var slot = await _limit.EnterAsync(new SlotRequest(MaxConcurrency, timeLeft, token.Bytes.Length), timeout.Token);
        var url = _config.UserInfoUrl ?? await _discoveryByIssuer[issuer.Name].FindUrlAsync("userinfo_endpoint", timeout.Token);
        using var request = new HttpRequestMessage(HttpMethod.Get, url);
        request.Headers.TryAddWithoutValidation("authorization", "Bearer " + Encoding.ASCII.GetString(token.Bytes.Span));
        request.Headers.TryAddWithoutValidation("accept", AcceptedTypes);

        // Another origin must not get the token. Without it that origin would answer 401, as if the token were revoked.
        return await _fetcher.SendFollowingRedirectsAsync(request, timeout.Token, sameOriginOnly: true);
    }
}

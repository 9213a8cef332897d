using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Keys;

/// <summary>Downloads one JWKS, directly or through discovery.</summary>
internal sealed class KeyDownloader
{
    /// <summary>For discovery and the JWKS together.</summary>
    public static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    // RFC 7517 registers the first type. A Kubernetes API server serves no other, and answers 406 to a request for plain JSON.
    private const string AcceptedTypes = "application/jwk-set+json, application/json, */*;q=0.1";

    private readonly Uri _url;
    private readonly TimeProvider _clock;
    private readonly Fetcher _fetcher;
    private readonly Discovery? _discovery;

    public KeyDownloader(KeyUrl location, TimeProvider clock)
    {
        _url = location.Url;
        _clock = clock;
        _fetcher = new Fetcher(location.TransportSecurity);
        _discovery = location.IsDiscovery ? new Discovery(location.Url, location.TransportSecurity, _fetcher, clock) : null;
    }

    /// <param name="previous">Its keys are reused where they have not changed.</param>
    /// <exception cref="FetchException">The call failed, or its answer is not a JWKS.</exception>
    public async Task<KeySet> DownloadAsync(KeySet? previous)
    {
        using var timeout = new CancellationTokenSource(Timeout, _clock);
        var url = _discovery is null ? _url : await _discovery.FindUrlAsync("jwks_uri", timeout.Token);
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            request.Headers.TryAddWithoutValidation("accept", AcceptedTypes);
            var response = await _fetcher.SendFollowingRedirectsAsync(request, timeout.Token);
            return KeySet.Parse(response.RequireSuccess().Body, previous);
        }
        catch (FetchException error)
        {
            throw new FetchException($"the fetch of {Fetcher.Show(url)} failed: {error.Message}", error.Status);
        }
        catch (FormatException error)
        {
            throw new FetchException($"the answer of {Fetcher.Show(url)} {error.Message}");
        }
    }
}

using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Keys;

/// <summary>An issuer's OpenID discovery document, cached. Only its URLs are used: its <c>issuer</c> member is never trusted.</summary>
internal sealed class Discovery(Uri url, TransportSecurity security, Fetcher fetcher, TimeProvider clock)
{
    private const string AcceptedTypes = "application/json, */*;q=0.1";

    private static readonly TimeSpan MaxAge = TimeSpan.FromMinutes(10);

    private readonly Lock _lock = new();
    private Task<JsonElement>? _document;
    private long _requestedAt;

    public static Uri UrlOf(Uri issuer) => new(issuer.GetLeftPart(UriPartial.Path).TrimEnd('/') + "/.well-known/openid-configuration");

    public static Uri? FindSafeUrl(JsonElement document, string member, TransportSecurity security) =>
        SettingValues.TryParseUrl(document.String(member)) is { } found && security.Allows(found) ? found : null;

    /// <param name="member">Such as <c>jwks_uri</c>.</param>
    /// <param name="timeout">Ends the fetch of the document.</param>
    /// <exception cref="FetchException">The document cannot be fetched, or has no safe URL under that name.</exception>
    public async Task<Uri> FindUrlAsync(string member, CancellationToken timeout)
    {
        var pending = GetOrFetchDocument(timeout);
        var document = await pending;
        if (FindSafeUrl(document, member, security) is { } found)
        {
            return found;
        }

        // Evict it, so that the next call sees a corrected document.
        Evict(pending);
        throw new FetchException($"discovery at {Fetcher.Show(url)} names no `{member}`, or one on plain http (see `insecureHttp`)");
    }

    private Task<JsonElement> GetOrFetchDocument(CancellationToken timeout)
    {
        lock (_lock)
        {
            if (_document is null || _document.IsFaulted || clock.GetElapsedTime(_requestedAt) >= MaxAge)
            {
                JsonElement? lastGood = _document is { IsCompletedSuccessfully: true } ? _document.Result : null;
                _requestedAt = clock.GetTimestamp();
                _document = FetchAsync(lastGood, timeout);
            }

            return _document;
        }
    }

    private void Evict(Task<JsonElement> document)
    {
        lock (_lock)
        {
            if (_document == document)
            {
                _document = null;
            }
        }
    }

    private async Task<JsonElement> FetchAsync(JsonElement? lastGood, CancellationToken timeout)
    {
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            request.Headers.TryAddWithoutValidation("accept", AcceptedTypes);
            var response = await fetcher.SendFollowingRedirectsAsync(request, timeout);
            return response.RequireObject();
        }
        catch (FetchException error)
        {
            return lastGood ?? throw new FetchException($"discovery at {Fetcher.Show(url)} failed: {error.Message}", error.Status);
        }
    }
}

using System.Text.Json;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Core.Keys;

/// <summary>An issuer's OpenID configuration. Only its URLs are used: its own idea of <c>issuer</c> is never believed.</summary>
internal sealed class Discovery(Uri url, TransportSecurity security, Fetcher fetcher, TimeProvider clock)
{
    private static readonly TimeSpan MaxAge = TimeSpan.FromMinutes(10);

    private readonly Lock _lock = new();
    private Task<JsonElement>? _document;
    private long _askedAt;

    public static Uri UrlOf(Uri issuer) => new(issuer.GetLeftPart(UriPartial.Path).TrimEnd('/') + "/.well-known/openid-configuration");

    /// <exception cref="FetchException">The document cannot be had, or names no safe URL.</exception>
    public async Task<Uri> FindAsync(string member, CancellationToken timeout)
    {
        Task<JsonElement> document;
        lock (_lock)
        {
            if (_document is null || _document.IsFaulted || clock.GetElapsedTime(_askedAt) >= MaxAge)
            {
                _askedAt = clock.GetTimestamp();
                _document = FetchAsync(_document is { IsCompletedSuccessfully: true } ? _document.Result : null, timeout);
            }

            document = _document;
        }

        if (SettingValues.TryParseUrl((await document).String(member)) is { } found && security.Allows(found))
        {
            return found;
        }

        // A document that lacks it is not worth keeping.
        lock (_lock)
        {
            _document = _document == document ? null : _document;
        }

        throw new FetchException($"discovery at {Fetcher.Show(url)} names no `{member}`, or one on plain http (see `insecureHttp`)");
    }

    private async Task<JsonElement> FetchAsync(JsonElement? last, CancellationToken timeout)
    {
        try
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, url);
            return (await fetcher.SendAsync(request, timeout)).RequireObject();
        }
        catch (FetchException error)
        {
            return last ?? throw new FetchException($"discovery at {Fetcher.Show(url)} failed: {error.Message}", error.Status);
        }
    }
}

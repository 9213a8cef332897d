using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Outbound;

/// <summary>Which redirects may be followed, and what the next request carries.</summary>
internal static class Redirects
{
    public const int MaxCount = 5;

    // An allow list, since any other header may hold a credential.
    private static readonly string[] HeadersForOtherOrigins = ["accept", "user-agent"];

    public static bool IsRedirect(Fetched answer) => answer.Status is 301 or 302 or 303 or 307 or 308;

    /// <exception cref="FetchException">The redirect has no target, or an unsafe one.</exception>
    public static HttpRequestMessage NextRequest(
        HttpRequestMessage previous, Fetched redirect, TransportSecurity security, bool sameOriginOnly = false)
    {
        var from = previous.RequestUri!;
        var target = ReadTarget(from, redirect);
        if (from.Scheme == Uri.UriSchemeHttps && target.Scheme == Uri.UriSchemeHttp)
        {
            throw new FetchException("it redirects from https to plain http");
        }

        if (!security.Allows(target))
        {
            throw new FetchException("it redirects to plain http (see `insecureHttp`)");
        }

        var isSameOrigin = from.Scheme == target.Scheme && from.IdnHost == target.IdnHost && from.Port == target.Port;
        if (sameOriginOnly && !isSameOrigin)
        {
            throw new FetchException("it redirects to another origin; configure the final URL");
        }

        var next = new HttpRequestMessage(HttpMethod.Get, target);
        foreach (var (name, values) in previous.Headers.NonValidated)
        {
            if (isSameOrigin || HeadersForOtherOrigins.Contains(name, StringComparer.OrdinalIgnoreCase))
            {
                next.Headers.TryAddWithoutValidation(name, values);
            }
        }

        return next;
    }

    private static Uri ReadTarget(Uri from, Fetched redirect)
    {
        if (redirect.Headers.Location is { } location
            && Uri.TryCreate(from, location, out var target)
            && target.Scheme is "http" or "https"
            && target.HasUsableHost())
        {
            return target;
        }

        throw new FetchException($"it answered {redirect.Status} without an http or https `location`");
    }
}

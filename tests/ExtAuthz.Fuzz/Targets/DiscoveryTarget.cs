using System.Net;
using System.Text;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>
/// The input is tried as a discovery document and as a redirect's <c>location</c>. Neither may lead off loopback in plain HTTP, and a
/// token never follows to another origin. Nothing is sent.
/// </summary>
internal sealed class DiscoveryTarget : ITarget
{
    private static readonly TransportSecurity Secure = new(Roots: null, InsecureHttp: false, Fingerprint: "");
    private static readonly Uri[] Origins = [new("https://issuer.test/a/b?c"), new("http://localhost:8080/a")];

    public IEnumerable<string> Seeds =>
    [
        """{"issuer":"a","jwks_uri":"https://keys.test:8443/a/../b?c=d"}""", """{"jwks_uri":"http://127.0.0.1/\u00e9"}""",
        """{"jwks_uri":"http://[::1]:80"}""", """{"jwks_uri":"http://localhost.test"}""", "../keys?a=%20#b", "//u:p@\u00fc.test:443/",
        "http://localhost:8080/b", "http://localhost:8081/b", "https://issuer.test",
    ];

    public IEnumerable<string> Words => ["localhost", "loopback", "127.0.0.1", "http://", "https://", "xn--", "\u3002", "\u200D"];

    public bool Run(byte[] input)
    {
        foreach (var origin in Origins)
        {
            CheckAsRedirect(origin, Encoding.Latin1.GetString(input));
        }

        if (!JsonText.TryParseObject(input, out var document) || Discovery.FindSafeUrl(document, "jwks_uri", Secure) is not { } url)
        {
            return false;
        }

        CheckIsSafe(url);
        Must.Hold(!Fetcher.Show(url).Any(char.IsControl), "the URL would not be one line in the log");
        return true;
    }

    // IdnHost is the name that the HTTP client connects to.
    private static void CheckIsSafe(Uri url)
    {
        var host = url.IdnHost;
        var isLoopback = host == "localhost" || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
        Must.Hold(url.Scheme == "https" || (url.Scheme == "http" && isLoopback), $"{url} would be fetched in plain HTTP");
    }

    private static void CheckAsRedirect(Uri origin, string location)
    {
        using var first = new HttpRequestMessage(HttpMethod.Get, origin);
        using var response = new HttpResponseMessage();
        first.Headers.TryAddWithoutValidation("authorization", "Bearer token");
        response.Headers.TryAddWithoutValidation("location", location);
        try
        {
            using var next = Redirects.NextRequest(first, new Fetched(302, [], response.Headers, ContentType: null), Secure);
            var url = next.RequestUri!;
            CheckIsSafe(url);
            Must.Hold(origin.Scheme == "http" || url.Scheme == "https", "a redirect left https");
            var isSameOrigin = (url.Scheme, url.IdnHost, url.Port) == (origin.Scheme, origin.IdnHost, origin.Port);
            Must.Hold(isSameOrigin || next.Headers.Authorization is null, "the token follows to another origin");
        }
        catch (FetchException)
        {
            // A refused redirect is safe.
        }
    }
}

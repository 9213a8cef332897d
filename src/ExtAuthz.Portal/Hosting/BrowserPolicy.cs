using System.Net;
using ExtAuthz.Portal.Pages.Shared;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Portal.Hosting;

/// <summary>The origin that a request is taken to have, and the headers of every response.</summary>
internal static class BrowserPolicy
{
    private static readonly string ContentSecurityPolicy =
        $"default-src 'none'; style-src '{InlineAsset.Style.Hash}'; script-src '{InlineAsset.Script.Hash}'; img-src data:; "
        + "form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

    public static void Apply(HttpContext http, PortalSettings settings)
    {
        // Redirects are built from these, so neither `host` nor `x-forwarded-*` is believed.
        var listening = new IPEndPoint(http.Connection.LocalIpAddress!, http.Connection.LocalPort);
        http.Request.Scheme = settings.Url?.Scheme ?? Uri.UriSchemeHttp;
        http.Request.Host = new HostString(settings.Url?.Authority ?? listening.ToString());

        // Set last, because the exception handler clears the headers.
        http.Response.OnStarting(() =>
        {
            var headers = http.Response.Headers;
            headers.CacheControl = "no-store";
            headers.ContentSecurityPolicy = ContentSecurityPolicy;
            headers.XFrameOptions = "DENY";
            headers.XContentTypeOptions = "nosniff";
            headers["Referrer-Policy"] = "no-referrer";
            headers["Cross-Origin-Resource-Policy"] = "same-origin";
            if (settings.UsesHttps)
            {
                headers.StrictTransportSecurity = "max-age=31536000";
            }

            return Task.CompletedTask;
        });
    }
}

using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.Net.Http.Headers;

namespace ExtAuthz.Portal.SignIn;

/// <summary>Each sign-in sets two cookies until it ends. Unfinished ones would pile up until a proxy refuses every request.</summary>
internal static class PendingSignIns
{
    public const int MaxPerBrowser = 5;

    /// <summary>Makes room for the sign-in that this request starts.</summary>
    public static void EvictOldest(HttpContext http, OpenIdConnectOptions options)
    {
        if (!CookieHeaderValue.TryParseList(http.Request.Headers.Cookie, out var cookies))
        {
            return;
        }

        // A browser sends the cookies of one path oldest first (RFC 6265, section 5.4).
        var names = cookies.Select(cookie => cookie.Name.ToString()).ToList();
        foreach (var kind in new[] { options.CorrelationCookie, options.NonceCookie })
        {
            var pending = names.Where(name => name.StartsWith(kind.Name!, StringComparison.Ordinal));
            foreach (var name in pending.SkipLast(MaxPerBrowser - 1))
            {
                http.Response.Cookies.Delete(name, kind.Build(http));
            }
        }
    }
}

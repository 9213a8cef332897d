using ExtAuthz.Core.Documents;
using ExtAuthz.Core.IdentityTokens;
using ExtAuthz.Reload;

namespace ExtAuthz.Hosting;

/// <summary>The public keys of <c>api.identityToken</c>, and the discovery document by which some libraries find them.</summary>
internal sealed class PublishedKeys
{
    private const string KeysPath = "/.well-known/jwks.json";
    private const string DiscoveryPath = "/.well-known/openid-configuration";

    /// <summary>Set before the listener starts. The listener is built earlier, since it owns the metrics.</summary>
    public LiveGateway? Live { get; set; }

    public static bool IsRequestedBy(HttpContext http) => http.Request.Path.Value is KeysPath or DiscoveryPath;

    public async Task AnswerAsync(HttpContext http)
    {
        if (Live?.Current.Config.Api.IdentityToken is not { } settings)
        {
            http.Response.StatusCode = 404;
            await http.Response.WriteAsync("the config has no api.identityToken\n");
            return;
        }

        // A reload may add a key at any time.
        http.Response.Headers.CacheControl = "no-cache";
        http.Response.ContentType = "application/json";
        await http.Response.Body.WriteAsync(http.Request.Path == KeysPath ? settings.PublicKeys : Discovery(http.Request, settings));
    }

    private static ReadOnlyMemory<byte> Discovery(HttpRequest request, IdentityTokenSettings settings) => JsonText.Write(json =>
    {
        json.WriteStartObject();
        json.WriteString("issuer", settings.Issuer);
        json.WriteString("jwks_uri", $"http://{request.Host}{KeysPath}");
        json.WriteEndObject();
    });
}

using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Net;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Nodes;
using ExtAuthz.Demo.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;

namespace ExtAuthz.Demo.Issuer;

/// <summary>Someone whom a visitor can be.</summary>
internal sealed record Role(string Subject, string Title, string[] Groups)
{
    /// <summary>JSON that goes over the ID token's claims.</summary>
    public string Claims { get; init; } = "{}";
}

/// <summary>An OpenID Connect provider for one client, with the code flow and PKCE. Signing in is one click on a role.</summary>
internal sealed class LocalSignIn(string clientId, string clientSecret) : IAsyncDisposable
{
    private static readonly SigningKey Key = new();

    private readonly ConcurrentDictionary<string, Grant> _grantsByCode = new();
    private LoopbackServer _server = null!;

    public string Url => _server.Url;

    public IReadOnlyList<Role> Roles { get; set; } = [];

    /// <summary>The client's only callback.</summary>
    public string RedirectUri { get; set; } = "";

    public static async Task<LocalSignIn> Start(string clientId, string clientSecret, IReadOnlyList<Role> roles)
    {
        var provider = new LocalSignIn(clientId, clientSecret) { Roles = roles };
        provider._server = await LoopbackServer.Start(provider.Handle);
        return provider;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static string ChallengeOf(string verifier) => Base64Url.EncodeToString(SHA256.HashData(Encoding.ASCII.GetBytes(verifier)));

    private Task Handle(HttpContext http) => http.Request.Path.Value switch
    {
        "/.well-known/openid-configuration" => http.Reply(
            200,
            new { issuer = Url, jwks_uri = $"{Url}/jwks", authorization_endpoint = $"{Url}/sign-in", token_endpoint = $"{Url}/token" }),
        "/jwks" => http.Reply(200, new { keys = new[] { Key.PublicJwk() } }),
        "/sign-in" => SignIn(http),
        "/token" when http.Request.HasFormContentType => IssueToken(http),
        _ => http.Reply(404, new { error = "not_found" }),
    };

    private Task SignIn(HttpContext http)
    {
        var query = http.Request.Query;
        var usesPkce = query["response_type"] == "code" && query["code_challenge_method"] == "S256";
        if (query["client_id"] != clientId || query["redirect_uri"] != RedirectUri || !usesPkce)
        {
            return http.Reply(400, new { error = "invalid_request" });
        }

        if (Roles.FirstOrDefault(role => role.Subject == query["role"]) is not { } chosen)
        {
            http.Response.ContentType = "text/html; charset=utf-8";
            return http.Response.WriteAsync(RolePage(http.Request.QueryString));
        }

        var code = RandomNumberGenerator.GetHexString(32);
        _grantsByCode[code] = new Grant(chosen, query["nonce"].ToString(), query["code_challenge"].ToString());
        Dictionary<string, string?> answer = new() { ["code"] = code, ["state"] = query["state"] };
        http.Response.Redirect(QueryHelpers.AddQueryString(RedirectUri, answer));
        return Task.CompletedTask;
    }

    private async Task IssueToken(HttpContext http)
    {
        var form = await http.Request.ReadFormAsync();
        var isClient = form["client_id"] == clientId && form["client_secret"] == clientSecret;
        _grantsByCode.TryRemove(form["code"].ToString(), out var grant);
        if (!isClient || grant is null || grant.Challenge != ChallengeOf(form["code_verifier"].ToString()))
        {
            await http.Reply(400, new { error = "invalid_grant" });
            return;
        }

        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        var claims = new JsonObject
        {
            ["iss"] = Url,
            ["aud"] = clientId,
            ["sub"] = grant.Role.Subject,
            ["name"] = grant.Role.Title,
            ["groups"] = new JsonArray([.. grant.Role.Groups.Select(group => JsonValue.Create(group))]),
            ["nonce"] = grant.Nonce,
            ["iat"] = now,
            ["exp"] = now + 300,
        };
        foreach (var (name, value) in JsonNode.Parse(grant.Role.Claims)!.AsObject())
        {
            claims[name] = value?.DeepClone();
        }

        await http.Reply(200, new { id_token = Key.Sign(claims.ToJsonString()), access_token = "unused", token_type = "Bearer" });
    }

    private string RolePage(QueryString request)
    {
        var links = Roles.Select(role =>
            $"""<a href="{WebUtility.HtmlEncode(request.Add("role", role.Subject).Value)}">{WebUtility.HtmlEncode(role.Title)}</a>""");
        return $$"""
            <!DOCTYPE html>
            <html lang="en">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>Demo sign-in</title>
            <link rel="icon" href="data:,">
            <style>
              body { margin: 0; background: #f5f6f8; color: #1a2130; font: 1rem/1.5 system-ui, "Liberation Sans", sans-serif; }
              main { max-width: 24rem; margin: 12vh auto; padding: 0 1rem; }
              a { display: block; margin-top: .6rem; padding: .9rem 1.1rem; border: 1px solid #dde1e7; border-radius: .65rem; }
              a { background: #fff; color: #2650c9; font-weight: 600; text-decoration: none; }
              a:hover { border-color: #2650c9; }
            </style>
            <main>
              <h1>Demo sign-in</h1>
              <p>This page stands in for your company's sign-in. Pick a role; sign out to try another.</p>
              {{string.Join('\n', links)}}
            </main>
            </html>
            """;
    }

    private sealed record Grant(Role Role, string Nonce, string Challenge);
}

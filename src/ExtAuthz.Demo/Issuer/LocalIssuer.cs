using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using ExtAuthz.Demo.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ExtAuthz.Demo.Issuer;

/// <summary>A client of the token endpoint, with the scopes and further claims that its tokens get.</summary>
internal sealed record IssuerClient(string Id, string Secret, string Scope, object? Claims = null);

/// <summary>A small OpenID Connect issuer on loopback: discovery, JWKS, client credentials and userInfo.</summary>
internal sealed class LocalIssuer : IAsyncDisposable
{
    private readonly ConcurrentDictionary<string, JsonObject> _minted = new();
    private LoopbackServer _server = null!;
    private int _keyFetches;

    public string Url => _server.Url;

    public string JwksUri => $"{Url}/.well-known/jwks.json";

    public string Audience { get; set; } = "api";

    /// <summary>The published keys. The last one signs.</summary>
    public IReadOnlyList<SigningKey> Keys { get; set; } = [new SigningKey()];

    public string Jwks => new JsonObject { ["keys"] = new JsonArray([.. Keys.Select(key => key.PublicJwk())]) }.ToJsonString();

    public IReadOnlyList<IssuerClient> Clients { get; set; } = [];

    /// <summary>While set, this handles JWKS requests, to simulate an outage or a broken document.</summary>
    public RequestDelegate? JwksOverride { get; set; }

    public int KeyFetches => Volatile.Read(ref _keyFetches);

    public static async Task<LocalIssuer> Start(int port = 0, Action<ListenOptions>? listen = null)
    {
        var issuer = new LocalIssuer();
        issuer._server = await LoopbackServer.Start(issuer.Handle, port, listen);
        return issuer;
    }

    /// <summary>A one-hour token for <c>alice</c>. Claims, as an object or JSON text, override the defaults; null removes one.</summary>
    public string Mint(object? claims = null, SigningKey? key = null)
    {
        var now = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
        var payload = new JsonObject
        {
            ["iss"] = Url,
            ["aud"] = Audience,
            ["sub"] = "alice",
            ["iat"] = now - 5,
            ["exp"] = now + 3600,
            ["jti"] = Guid.NewGuid().ToString("N"),
        };
        foreach (var (name, value) in ToObject(claims))
        {
            payload.Remove(name);
            if (value is not null)
            {
                payload[name] = value.DeepClone();
            }
        }

        var token = (key ?? Keys[^1]).Sign(payload.ToJsonString());
        _minted[token] = payload;
        return token;
    }

    /// <summary>Publishes a new key beside the old ones, and signs with it from now on.</summary>
    public SigningKey Rotate(string algorithm = "RS256")
    {
        var key = new SigningKey(algorithm);
        Keys = [.. Keys, key];
        return key;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static JsonObject ToObject(object? claims)
    {
        var node = claims is string json ? JsonNode.Parse(json) : JsonSerializer.SerializeToNode(claims);
        return node?.AsObject() ?? [];
    }

    private Task Handle(HttpContext http) => http.Request.Path.Value switch
    {
        "/.well-known/openid-configuration" => http.Reply(
            200, new { issuer = Url, jwks_uri = JwksUri, token_endpoint = $"{Url}/token", userinfo_endpoint = $"{Url}/userinfo" }),
        "/.well-known/jwks.json" => ServeKeys(http),
        "/token" when http.Request.HasFormContentType => IssueToken(http),
        "/userinfo" => ServeUserInfo(http),
        _ => http.Reply(404, new { error = "not_found" }),
    };

    private Task ServeKeys(HttpContext http)
    {
        Interlocked.Increment(ref _keyFetches);
        http.Response.ContentType = "application/json";
        return JwksOverride?.Invoke(http) ?? http.Response.WriteAsync(Jwks);
    }

    private async Task IssueToken(HttpContext http)
    {
        var form = await http.Request.ReadFormAsync();
        if (form["grant_type"] != "client_credentials")
        {
            await http.Reply(400, new { error = "unsupported_grant_type" });
            return;
        }

        var client = Clients.FirstOrDefault(known => known.Id == form["client_id"] && known.Secret == form["client_secret"]);
        if (client is null)
        {
            await http.Reply(401, new { error = "invalid_client" });
            return;
        }

        var claims = ToObject(client.Claims);
        claims["sub"] = client.Id;
        claims["client_id"] = client.Id;
        claims["scope"] = client.Scope;
        await http.Reply(200, new { access_token = Mint(claims), token_type = "Bearer", expires_in = 3600, scope = client.Scope });
    }

    private Task ServeUserInfo(HttpContext http)
    {
        var token = http.Request.Headers.Authorization.ToString().Split(' ')[^1];
        if (!_minted.TryGetValue(token, out var claims))
        {
            return http.Reply(401, new { error = "invalid_token" });
        }

        var subject = (string?)claims["sub"];
        return http.Reply(200, new { sub = subject, email = $"{subject}@example.com", email_verified = true });
    }
}

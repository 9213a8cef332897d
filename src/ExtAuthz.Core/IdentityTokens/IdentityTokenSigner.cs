using System.Buffers.Text;
using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Caching;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.IdentityTokens;

/// <summary>Makes the identity token of an allowed request. Equal callers share one token for half its life, to save signatures.</summary>
internal sealed class IdentityTokenSigner(IdentityTokenSettings settings)
{
    public const int MaxCacheBytes = 8_000_000;

    private readonly BoundedCache<TokenContent, SignedToken> _cache = new(MaxCacheBytes);
    private readonly long _ttlSeconds = (long)settings.Ttl.TotalSeconds;

    /// <param name="context">An allowed check.</param>
    /// <param name="identity">Its caller.</param>
    /// <param name="audience">The name of the route's integration, else the API's id.</param>
    public Header HeaderFor(CheckContext context, Identity identity, string audience)
    {
        var content = new TokenContent(identity.Principal, identity.ScopesHeader, audience, identity.ExpiresAt, ReadClaims(context));
        var now = context.Now.ToUnixTimeSeconds();
        if (!_cache.TryGet(content, out var token) || now < token.IssuedAt || now >= token.IssuedAt + (_ttlSeconds / 2))
        {
            token = new SignedToken(Sign(content, now), now);
            _cache.Add(content, token, bytes: (token.HeaderValue.Length * 4) + 200);
        }

        // Whoever holds the token can call the backend, so `explain` must not print it.
        context.Explanation?.Credentials.Add(token.HeaderValue);
        return new Header(settings.Header, token.HeaderValue);
    }

    private static string Encode(Action<Utf8JsonWriter> writeMembers) => Base64Url.EncodeToString(JsonText.Write(json =>
    {
        json.WriteStartObject();
        writeMembers(json);
        json.WriteEndObject();
    }).Span);

    /// <summary>The configured claims as a JSON object. A claim without a value is left out.</summary>
    private string ReadClaims(CheckContext context)
    {
        if (settings.Claims.Count == 0)
        {
            return "{}";
        }

        return Encoding.UTF8.GetString(JsonText.Write(json => WriteClaims(json, context)).Span);
    }

    private void WriteClaims(Utf8JsonWriter json, CheckContext context)
    {
        json.WriteStartObject();
        foreach (var (name, template) in settings.Claims)
        {
            var value = template.Read(context);
            if (value.Json.ValueKind != JsonValueKind.Undefined)
            {
                json.WritePropertyName(name);
                value.Json.WriteTo(json);
            }
            else if (value.Scalar is { } text)
            {
                json.WriteString(name, text);
            }
        }

        json.WriteEndObject();
    }

    private string Sign(TokenContent content, long now)
    {
        var key = settings.Keys[0];
        var header = Encode(json =>
        {
            json.WriteString("alg", key.Algorithm);
            json.WriteString("kid", key.Id);
            json.WriteString("typ", "JWT");
        });
        var signedPart = $"{header}.{Encode(json => WritePayload(json, content, now))}";
        var token = $"{signedPart}.{Base64Url.EncodeToString(key.Sign(Encoding.ASCII.GetBytes(signedPart)))}";
        return settings.Header == HeaderNames.Authorization ? "Bearer " + token : token;
    }

    private void WritePayload(Utf8JsonWriter json, TokenContent content, long now)
    {
        json.WriteString("iss", settings.Issuer);
        json.WriteString("aud", content.Audience);
        json.WriteNumber("iat", now);
        json.WriteNumber("exp", (long)Math.Min(now + _ttlSeconds, Math.Floor(content.CallerExpiresAt)));
        if (content.Subject is not null)
        {
            json.WriteString("sub", content.Subject);
        }

        if (content.Scope is not null)
        {
            json.WriteString("scope", content.Scope);
        }

        foreach (var claim in JsonElement.Parse(content.Claims).EnumerateObject())
        {
            claim.WriteTo(json);
        }
    }

    /// <summary>All that a token says but its times. It is the cache's key, so no caller can get another's token.</summary>
    private readonly record struct TokenContent(string? Subject, string? Scope, string Audience, double CallerExpiresAt, string Claims);

    private sealed record SignedToken(string HeaderValue, long IssuedAt);
}

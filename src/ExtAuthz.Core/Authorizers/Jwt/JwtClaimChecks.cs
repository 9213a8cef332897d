using System.Globalization;
using System.Text.Json;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>What a token's claims must say. A real token and a test case's claims both come here.</summary>
internal static class JwtClaimChecks
{
    // The year 5138. A time past it is in milliseconds, and would never come.
    private const double LatestTime = 1e11;

    public static Denial? FindIssuer(JwtConfig config, JsonElement claims, out IssuerConfig? issuer)
    {
        var name = claims.String("iss");
        issuer = Array.Find(config.Issuers, known => known.Name == name);
        if (issuer is not null)
        {
            return null;
        }

        var known = Array.ConvertAll(config.Issuers, each => each.Name);
        var hint = known.Contains(name + "/") ? "; the configured one has a final `/` and the token's does not"
            : name is [.. var bare, '/'] && known.Contains(bare) ? "; the token's issuer has a final `/` and the configured one does not"
            : "";
        var found = name is null ? "none" : SafeText.Quote(name);
        return new Denial(Reason.WrongIssuer, $"expected the issuer {Either(known)}; the token has {found}{hint}");
    }

    /// <summary>The checks whose outcome cannot change while the config stays, so that the identity may be cached.</summary>
    public static Denial? Identify(JwtConfig config, IssuerConfig issuer, JsonElement claims, out JwtIdentity? identity)
    {
        identity = null;
        if (Time(claims, "exp", whenAbsent: null) is not { } expires
            || Time(claims, "nbf", 0) is not { } notBefore
            || Time(claims, "iat", 0) is not { } issued)
        {
            return new Denial(Reason.MalformedToken, "the token has no `exp`, or its `exp`, `nbf` or `iat` is not a number of seconds");
        }

        // As in API Gateway, client_id counts only where there is no aud.
        var claim = claims.TryGetProperty("aud", out var audience) ? "aud"
            : claims.TryGetProperty("client_id", out audience) ? "client_id"
            : null;
        if (config.Audiences is { } expected && !Names(audience, expected))
        {
            var found = claim is null
                ? "neither `aud` nor `client_id`"
                : $"the `{claim}` {SafeText.Quote(new Value(audience).Text ?? "null")}";
            return new Denial(Reason.WrongAudience, $"expected the audience {Either(expected)}; the token has {found}");
        }

        identity = new JwtIdentity(claims, issuer, config.IsUserPool) { Expires = expires, Starts = Math.Max(notBefore, issued) };
        return null;
    }

    public static Denial? CheckTime(JwtConfig config, JwtIdentity identity, DateTimeOffset time)
    {
        var (now, skew) = (time.ToUnixTimeMilliseconds() / 1000.0, config.ClockSkew.TotalSeconds);
        return now - skew >= identity.Expires ? new Denial(Reason.Expired, $"the token expired {Seconds(now - identity.Expires)} ago")
            : now + skew < identity.Starts
                ? new Denial(
                    Reason.NotYetValid,
                    $"the token's `nbf` or `iat` is {Seconds(identity.Starts - now)} ahead of this clock; see `clockSkew`")
            : null;
    }

    /// <summary>The checks of every request, whether or not the identity came from the cache.</summary>
    public static AuthorizerResult Admit(JwtConfig config, JwtIdentity identity, CheckContext context)
    {
        if ((CheckTime(config, identity, context.Now) ?? CheckUse(config, identity, context)) is { } denial)
        {
            return new AuthorizerResult(denial);
        }

        if (context.Explanation is { } explanation)
        {
            var audience = (identity.Claims["aud"].Text ?? identity.Claims["client_id"].Text) is { } text ? SafeText.Quote(text) : "none";
            var issuers = Either(config.Issuers.Select(issuer => issuer.Name));
            var audiences = config.Audiences is { } expected ? Either(expected) : "any client";
            var left = Seconds(identity.Expires - context.Now.ToUnixTimeSeconds());
            explanation.Add("issuer", $"expected {issuers}; found {SafeText.Quote(identity.Issuer.Name)}");
            explanation.Add("audience", $"expected {audiences}; found {audience}");
            explanation.Add("time", $"expected a later `exp`; the token expires in {left}");
        }

        return new AuthorizerResult(identity);
    }

    /// <summary>The <c>token_use</c> that a token must have on this route, or null for either.</summary>
    public static string? ExpectedUse(JwtConfig config, IssuerConfig issuer, CheckContext context)
    {
        if (config.TokenUse is not null || !(config.IsUserPool || issuer.IsCognito))
        {
            return config.TokenUse;
        }

        return context.ApiType switch
        {
            ApiType.Rest => context.RouteScopes.IsEmpty ? "id" : "access",
            ApiType.Http or ApiType.WebSocket => null,
        };
    }

    private static Denial? CheckUse(JwtConfig config, JwtIdentity identity, CheckContext context)
    {
        var expected = ExpectedUse(config, identity.Issuer, context);
        if (expected is null ? !config.IsUserPool || identity.TokenUse is "access" or "id" : identity.TokenUse == expected)
        {
            return null;
        }

        var why = expected is not null && config.TokenUse is null
            ? "; a REST API takes access tokens on routes with scopes, and ID tokens on others"
            : "";
        var found = identity.TokenUse is { } use ? SafeText.Quote(use) : "none";
        var uses = Either(expected is null ? ["access", "id"] : [expected]);
        return new Denial(Reason.WrongTokenUse, $"expected the `token_use` {uses}; the token has {found}{why}");
    }

    private static bool Names(JsonElement audience, string[] expected) => audience.ValueKind switch
    {
        JsonValueKind.String => expected.Contains(audience.GetString()),
        JsonValueKind.Array =>
            audience.EnumerateArray().Any(each => each.ValueKind == JsonValueKind.String && expected.Contains(each.GetString())),
        _ => false,
    };

    private static double? Time(JsonElement claims, string name, double? whenAbsent) =>
        !claims.TryGetProperty(name, out var claim) ? whenAbsent
        : claim.ValueKind == JsonValueKind.Number && claim.TryGetDouble(out var seconds) && Math.Abs(seconds) < LatestTime ? seconds
        : null;

    private static string Either(IEnumerable<string> values) => string.Join(" or ", values.Take(10).Select(SafeText.Quote));

    private static string Seconds(double seconds) => string.Create(CultureInfo.InvariantCulture, $"{seconds:0.#} s");
}

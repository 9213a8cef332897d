using System.Text.Json;
using ExtAuthz.Core.Denials;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>When a token is valid, in seconds since 1970.</summary>
/// <param name="StartsAt">The later of <c>nbf</c> and <c>iat</c>, or 0.</param>
/// <param name="ExpiresAt"><c>exp</c>, or infinity.</param>
internal readonly record struct TokenLifetime(double StartsAt, double ExpiresAt)
{
    // The year 5138. A later time was written in milliseconds, and such a token would never expire.
    private const double MaxSeconds = 1e11;

    public bool HasExpiry => double.IsFinite(ExpiresAt);

    /// <summary>Null if <c>exp</c>, <c>nbf</c> or <c>iat</c> is present and is not a number of seconds.</summary>
    public static TokenLifetime? Read(JsonElement claims)
    {
        var expiresAt = ReadTime(claims, "exp", whenAbsent: double.PositiveInfinity);
        var notBefore = ReadTime(claims, "nbf", whenAbsent: 0);
        var issuedAt = ReadTime(claims, "iat", whenAbsent: 0);
        if (expiresAt is null || notBefore is null || issuedAt is null)
        {
            return null;
        }

        return new TokenLifetime(Math.Max(notBefore.Value, issuedAt.Value), expiresAt.Value);
    }

    public Denial? Check(DateTimeOffset time, TimeSpan clockSkew)
    {
        var now = time.ToUnixTimeMilliseconds() / 1000.0;
        if (now - clockSkew.TotalSeconds >= ExpiresAt)
        {
            return new Denial(Reason.Expired, $"the token expired {ClaimText.Seconds(now - ExpiresAt)} ago");
        }

        if (now + clockSkew.TotalSeconds < StartsAt)
        {
            var ahead = ClaimText.Seconds(StartsAt - now);
            return new Denial(Reason.NotYetValid, $"the token's `nbf` or `iat` is {ahead} ahead of this clock; see `clockSkew`");
        }

        return null;
    }

    private static double? ReadTime(JsonElement claims, string name, double whenAbsent)
    {
        if (!claims.TryGetProperty(name, out var claim))
        {
            return whenAbsent;
        }

        if (claim.ValueKind == JsonValueKind.Number && claim.TryGetDouble(out var seconds) && Math.Abs(seconds) < MaxSeconds)
        {
            return seconds;
        }

        return null;
    }
}

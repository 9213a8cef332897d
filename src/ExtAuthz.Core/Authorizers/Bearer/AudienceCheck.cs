using System.Text.Json;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>Checks that a token is meant for this API. As in API Gateway, <c>client_id</c> counts only if there is no <c>aud</c>.</summary>
internal static class AudienceCheck
{
    public static Denial? Check(JsonElement claims, string[] audiences)
    {
        var claimName = claims.TryGetProperty("aud", out _) ? "aud" : "client_id";
        if (!claims.TryGetProperty(claimName, out var claim))
        {
            return WrongAudience(audiences, "neither `aud` nor `client_id`");
        }

        if (NamesAny(claim, audiences))
        {
            return null;
        }

        var value = new Value(claim).Text ?? "null";
        return WrongAudience(audiences, $"the `{claimName}` {SafeText.Quote(value)}");
    }

    /// <summary>True if the claim is one of the audiences, or an array that contains one.</summary>
    public static bool NamesAny(JsonElement claim, string[] audiences)
    {
        if (claim.ValueKind == JsonValueKind.Array)
        {
            return claim.EnumerateArray().Any(item => IsOneOf(item, audiences));
        }

        return IsOneOf(claim, audiences);
    }

    private static bool IsOneOf(JsonElement value, string[] audiences) =>
        value.ValueKind == JsonValueKind.String && audiences.Contains(value.GetString());

    private static Denial WrongAudience(string[] audiences, string found) =>
        new(Reason.WrongAudience, $"expected the audience {ClaimText.Alternatives(audiences)}; the token has {found}");
}

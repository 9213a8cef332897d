using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Keys;

namespace ExtAuthz.Core.Authorizers.Jwt;

/// <summary>Checks a JWT's algorithm and signature.</summary>
internal static class JwtSignatureChecks
{
    public static Denial? CheckAlgorithm(UnverifiedJwt token, string[] allowed)
    {
        if (allowed.Contains(token.Algorithm))
        {
            return null;
        }

        var found = SafeText.Quote(SafeText.Shorten(token.Algorithm, 16));
        return new Denial(Reason.BadAlgorithm, $"expected one of {SafeText.QuoteAll(allowed)}; the token has {found}");
    }

    /// <summary>True if the token names a key that the source lacks, so that a refetch might help.</summary>
    public static bool NeedsRefetch(UnverifiedJwt token, IKeySource source) =>
        token.KeyId is { } keyId && (source.Keys is not { } keys || keys.WithId(keyId).Length == 0);

    /// <summary>Sets <paramref name="signingKey"/> exactly when it returns null.</summary>
    public static Denial? CheckSignature(UnverifiedJwt token, IKeySource source, out VerificationKey? signingKey)
    {
        signingKey = null;
        if (token.KeyId is not { } keyId)
        {
            return new Denial(Reason.UnknownKey, "the token's header has no `kid`");
        }

        if (source.Keys is not { } keys)
        {
            var state = source.Age is null ? "there are no keys yet" : "the keys are more than 24 hours old";
            return new Denial(Reason.KeysUnavailable, $"{state}: {source.LastError ?? "the issuer has not answered"}");
        }

        foreach (var key in keys.WithId(keyId))
        {
            if (key.Verifies(token.Algorithm, token.Bytes, token.SignedLength, token.Signature))
            {
                signingKey = key;
                return null;
            }
        }

        return DescribeFailure(token.Algorithm, keyId, keys, source.LastError);
    }

    private static Denial DescribeFailure(string algorithm, string keyId, KeySet keys, string? lastFetchError)
    {
        var quotedId = SafeText.Quote(SafeText.Shorten(keyId, 64));
        var candidates = keys.WithId(keyId);
        if (candidates.Length == 0)
        {
            if (keys.Skipped.FirstOrDefault(key => key.Id == keyId) is { } skipped)
            {
                return new Denial(Reason.UnknownKey, skipped.Description);
            }

            var note = lastFetchError is null ? "" : "; " + lastFetchError;
            return new Denial(Reason.UnknownKey, $"none of the issuer's {keys.Usable.Count} usable keys has the `kid` {quotedId}{note}");
        }

        if (!Array.Exists(candidates, key => key.Supports(algorithm)))
        {
            return new Denial(Reason.BadAlgorithm, $"the key {quotedId} is not for {algorithm}");
        }

        return new Denial(Reason.BadSignature, $"the signature was not made with the key {quotedId}, or the token was changed");
    }
}

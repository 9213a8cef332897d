using System.Collections.Frozen;
using System.Security.Cryptography;
using System.Text;
using ExtAuthz.Core.Documents;
using static ExtAuthz.Core.Signing.SignatureResult;

namespace ExtAuthz.Core.Signing;

/// <summary>Verifies SigV4 requests to <c>execute-api</c> against the configured keys.</summary>
internal sealed class SignatureVerifier(IReadOnlyList<SigningPrincipal> principals, string region, int maxBodyBytes)
{
    private const string Service = "execute-api";

    private static readonly TimeSpan MaxClockSkew = TimeSpan.FromMinutes(5);

    private readonly FrozenDictionary<string, SigningPrincipal> _principalsByKey = principals
        .DistinctBy(principal => principal.AccessKeyId)
        .ToFrozenDictionary(principal => principal.AccessKeyId, StringComparer.Ordinal);

    public SignatureResult Verify(SignedRequest request, DateTimeOffset now)
    {
        ClaimedSignature? claim;
        try
        {
            claim = SignatureParser.Parse(request);
        }
        catch (FormatException error)
        {
            return Failure(SignatureFault.Malformed, error.Message);
        }

        if (claim is null)
        {
            return Failure(SignatureFault.Unsigned, "the request has no Authorization header and no X-Amz-Algorithm");
        }

        // The key's id is not quoted, since callers sometimes paste their secret in its place.
        if (!_principalsByKey.TryGetValue(claim.Credential.AccessKeyId, out var principal))
        {
            return Failure(SignatureFault.UnknownKey, "no principal has the access key");
        }

        return CheckSessionToken(claim.SessionToken, principal)
            ?? CheckScope(claim)
            ?? CheckTime(claim, now)
            ?? CheckBody(request)
            ?? CheckSignature(request, claim, principal);
    }

    private static SignatureResult? CheckSessionToken(string? token, SigningPrincipal principal)
    {
        if (principal.SessionToken is null)
        {
            return token is null
                ? null
                : Failure(SignatureFault.UnknownKey, $"the request has a session token, and {principal.Arn} has none");
        }

        if (token is null)
        {
            return Failure(SignatureFault.UnknownKey, $"the request lacks the session token of {principal.Arn}");
        }

        // Hashes have a fixed length, so the comparison does not leak the token's.
        if (!CryptographicOperations.FixedTimeEquals(Sha256(principal.SessionToken), Sha256(token)))
        {
            return Failure(SignatureFault.UnknownKey, $"the session token is not that of {principal.Arn}");
        }

        return null;
    }

    private static byte[] Sha256(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static SignatureResult? CheckTime(ClaimedSignature claim, DateTimeOffset now)
    {
        var age = now - claim.Time;
        var lifetime = claim.Expires < MaxClockSkew ? claim.Expires.Value : MaxClockSkew;
        if (age > lifetime)
        {
            return Failure(SignatureFault.Expired, $"the signature is {age.TotalSeconds:F0} s old and lasts {lifetime.TotalSeconds:F0} s");
        }

        if (age < -MaxClockSkew)
        {
            return Failure(SignatureFault.Expired, $"the signature is dated {-age.TotalSeconds:F0} s ahead of this clock");
        }

        return null;
    }

    private SignatureResult? CheckScope(ClaimedSignature claim)
    {
        if (claim.Credential.Region != region)
        {
            return Failure(SignatureFault.WrongScope, $"the request is not signed for the region {region}");
        }

        if (claim.Credential.Service != Service)
        {
            return Failure(SignatureFault.WrongScope, $"the request is not signed for the service {Service}");
        }

        if (claim.Credential.Day != SignatureV4.Day(claim.Time))
        {
            return Failure(SignatureFault.WrongScope, "the credential's date is not that of X-Amz-Date");
        }

        return null;
    }

    private SignatureResult? CheckBody(SignedRequest request) =>
        SignedBody.FindFault(request, maxBodyBytes) is { } fault ? Failure(SignatureFault.BadBody, fault) : null;

    private SignatureResult CheckSignature(SignedRequest request, ClaimedSignature claim, SigningPrincipal principal)
    {
        var bodyHash = SignatureV4.Hash(request.Body.Span);
        if (request.Header("x-amz-content-sha256") is { } statedHash && statedHash != bodyHash)
        {
            return Failure(SignatureFault.BadBody, "x-amz-content-sha256 is not the hash of the body; an unsigned payload is not accepted");
        }

        var headers = new List<(string Name, string Value)>();
        foreach (var name in claim.SignedHeaders)
        {
            if (request.Header(name) is not { } value)
            {
                return Failure(SignatureFault.Mismatch, $"the signed header {SafeText.Quote(name)} is not in the request");
            }

            headers.Add((name, value));
        }

        var canonical = SignatureV4.CanonicalRequest(request.Method, request.RawPath, claim.Query, headers, bodyHash);
        var expected = SignatureV4.Sign(canonical, principal.SecretAccessKey, claim.Time, region, Service);
        if (!CryptographicOperations.FixedTimeEquals(expected, claim.Signature))
        {
            return Failure(SignatureFault.Mismatch, $"the secret is not that of {principal.Arn}, or a signed part changed in transit");
        }

        return new SignatureResult(principal, default, $"signed by {principal.Arn}");
    }
}

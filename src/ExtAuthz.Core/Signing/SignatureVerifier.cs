using System.Collections.Frozen;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using static ExtAuthz.Core.Signing.SignatureResult;

namespace ExtAuthz.Core.Signing;

/// <summary>Verifies SigV4 requests to <c>execute-api</c> against the keys that it was given.</summary>
internal sealed class SignatureVerifier(IReadOnlyList<SigningPrincipal> principals, string region, int maxBodyBytes)
{
    private const string Service = "execute-api";

    private static readonly TimeSpan Skew = TimeSpan.FromMinutes(5);

    private readonly FrozenDictionary<string, SigningPrincipal> _principals = principals
        .DistinctBy(principal => principal.AccessKeyId)
        .ToFrozenDictionary(principal => principal.AccessKeyId, StringComparer.Ordinal);

    public SignatureResult Verify(SignedRequest request, DateTimeOffset now)
    {
        ClaimedSignature? claim;
        try
        {
            claim = ClaimedSignature.Read(request);
        }
        catch (FormatException error)
        {
            return Refuse(SignatureFault.Malformed, error.Message);
        }

        // The key's id is not quoted, since callers do paste their secret in its place.
        return claim is null ? Refuse(SignatureFault.Unsigned, "the request has no Authorization header and no X-Amz-Algorithm")
            : !_principals.TryGetValue(claim.AccessKeyId, out var principal)
                ? Refuse(SignatureFault.UnknownKey, "no principal has the access key")
            : CheckSession(claim, principal) ?? CheckScope(claim) ?? CheckTime(claim, now) ?? CheckBody(request)
                ?? CheckSignature(request, claim, principal);
    }

    private static SignatureResult? CheckSession(ClaimedSignature claim, SigningPrincipal principal) =>
        (principal.SessionToken, claim.SessionToken) switch
        {
            (null, null) => null,
            (null, _) => Refuse(SignatureFault.UnknownKey, $"the request has a session token, and {principal.Arn} has none"),
            (_, null) => Refuse(SignatureFault.UnknownKey, $"the request lacks the session token of {principal.Arn}"),
            var (expected, given) when CryptographicOperations.FixedTimeEquals(Digest(expected), Digest(given)) => null,
            _ => Refuse(SignatureFault.UnknownKey, $"the session token is not that of {principal.Arn}"),
        };

    // Digests have one length, so comparing them does not tell the token's.
    private static byte[] Digest(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static SignatureResult? CheckTime(ClaimedSignature claim, DateTimeOffset now)
    {
        var age = now - claim.Time;
        var life = claim.Expires < Skew ? claim.Expires.Value : Skew;
        return age > life
            ? Refuse(SignatureFault.Expired, $"the signature is {age.TotalSeconds:F0} s old and lasts {life.TotalSeconds:F0} s")
            : age < -Skew ? Refuse(SignatureFault.Expired, $"the signature is dated {-age.TotalSeconds:F0} s ahead of this clock")
            : null;
    }

    private SignatureResult? CheckScope(ClaimedSignature claim) =>
        claim.Region != region ? Refuse(SignatureFault.WrongScope, $"the request is not signed for the region {region}")
        : claim.Service != Service ? Refuse(SignatureFault.WrongScope, $"the request is not signed for the service {Service}")
        : claim.Day != SignatureV4.Day(claim.Time) ? Refuse(SignatureFault.WrongScope, "the credential's date is not that of X-Amz-Date")
        : null;

    private SignatureResult? CheckBody(SignedRequest request)
    {
        var length = request.Body.Length;
        var partial = request.Header("x-envoy-auth-partial-body");
        var stated = request.Header("content-length");
        var isAsStated = long.TryParse(stated, NumberStyles.None, CultureInfo.InvariantCulture, out var count) && count == length;
        var problem = length > maxBodyBytes ? $"the body is larger than maxBodyBytes, {maxBodyBytes}"
            : partial is not (null or "false") ? "Envoy sent only part of the body; turn allow_partial_message off"
            : stated is not null && !isAsStated
                ? $"Envoy sent {length} bytes of body, which is not the content-length; it needs with_request_body and pack_as_bytes"
            : length == 0 && partial is null && request.Header("transfer-encoding") is not null
                ? "the request has a body that Envoy did not send; it needs with_request_body"
            // Envoy can call a body whole when it was cut exactly at the limit.
            : stated is null && length > 0 && length == maxBodyBytes
                ? "a body of unstated length fills maxBodyBytes, so it may have been cut"
            : null;
        return problem is null ? null : Refuse(SignatureFault.BadBody, problem);
    }

    private SignatureResult CheckSignature(SignedRequest request, ClaimedSignature claim, SigningPrincipal principal)
    {
        var bodyHash = SignatureV4.Hash(request.Body.Span);
        if (request.Header("x-amz-content-sha256") is { } statedHash && statedHash != bodyHash)
        {
            return Refuse(SignatureFault.BadBody, "x-amz-content-sha256 is not the hash of the body; an unsigned payload is not accepted");
        }

        var headers = new List<(string Name, string Value)>();
        foreach (var name in claim.SignedHeaders)
        {
            if (request.Header(name) is not { } value)
            {
                return Refuse(SignatureFault.Mismatch, $"the signed header {Documents.SafeText.Quote(name)} is not in the request");
            }

            headers.Add((name, value));
        }

        var canonical = SignatureV4.CanonicalRequest(request.Method, request.RawPath, claim.Query, headers, bodyHash);
        var expected = SignatureV4.Sign(canonical, principal.SecretAccessKey, claim.Time, region, Service);
        return CryptographicOperations.FixedTimeEquals(expected, claim.Signature)
            ? new SignatureResult(principal, default, $"signed by {principal.Arn}")
            : Refuse(SignatureFault.Mismatch, $"the secret is not that of {principal.Arn}, or a signed part changed on the way");
    }
}

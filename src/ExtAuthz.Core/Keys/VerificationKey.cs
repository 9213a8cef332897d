using System.Security.Cryptography;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Core.Keys;

/// <summary>One public key of a JWKS, and the algorithms that it may be used with.</summary>
internal sealed class VerificationKey(string id, string jwkText, SecurityKey key, IEnumerable<string> algorithms)
{
    private static long _lastSerial;

    private readonly Dictionary<string, Lazy<SignatureProvider>> _verifiers =
        algorithms.ToDictionary(algorithm => algorithm, algorithm => new Lazy<SignatureProvider>(() => CreateVerifier(key, algorithm)));

    private volatile bool _isWithdrawn;

    public string Id => id;

    /// <summary>Unique in this process, and never 0. It stands for the key where a cache must hold no references.</summary>
    public long Serial { get; } = Interlocked.Increment(ref _lastSerial);

    /// <summary>The key's JSON, as published.</summary>
    public string JwkText => jwkText;

    /// <summary>True once the issuer no longer lists the key. Every use of a cached token checks it.</summary>
    public bool IsWithdrawn => _isWithdrawn;

    public void Withdraw() => _isWithdrawn = true;

    public bool Supports(string algorithm) => _verifiers.ContainsKey(algorithm);

    /// <summary>True if <paramref name="signature"/> signs the first <paramref name="signedLength"/> bytes of the token.</summary>
    public bool Verifies(string algorithm, byte[] token, int signedLength, byte[] signature)
    {
        // The library throws for an empty signature.
        if (signature.Length == 0 || !_verifiers.TryGetValue(algorithm, out var verifier))
        {
            return false;
        }

        try
        {
            return verifier.Value.Verify(token, 0, signedLength, signature, 0, signature.Length);
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    // The library's own cache is process-wide, and would keep withdrawn keys alive.
    private static SignatureProvider CreateVerifier(SecurityKey key, string algorithm) =>
        key.CryptoProviderFactory.CreateForVerifying(key, algorithm, cacheProvider: false);
}

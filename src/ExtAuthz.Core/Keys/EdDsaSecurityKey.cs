using Microsoft.IdentityModel.Tokens;
using Org.BouncyCastle.Math.EC.Rfc8032;

namespace ExtAuthz.Core.Keys;

/// <summary>An Ed25519 or Ed448 public key. Microsoft.IdentityModel has neither, so BouncyCastle is plugged in as its provider.</summary>
internal sealed class EdDsaSecurityKey : SecurityKey
{
    private readonly int _signatureLength;
    private readonly Verifier _verify;

    private EdDsaSecurityKey(int keyLength, int signatureLength, Verifier verify)
    {
        KeySize = keyLength * 8;
        _signatureLength = signatureLength;
        _verify = verify;
        CryptoProviderFactory = new CryptoProviderFactory { CustomCryptoProvider = new EdDsaCryptoProvider() };
    }

    private delegate bool Verifier(byte[] message, byte[] signature);

    public override int KeySize { get; }

    /// <summary>Null for an invalid point. The full validation also rejects points of small order, which anyone can sign for.</summary>
    public static EdDsaSecurityKey? ForEd25519(byte[] key)
    {
        if (key.Length != Ed25519.PublicKeySize || Ed25519.ValidatePublicKeyFullExport(key, 0) is not { } point)
        {
            return null;
        }

        return new EdDsaSecurityKey(
            key.Length, Ed25519.SignatureSize, (message, signature) => Ed25519.Verify(signature, 0, point, message, 0, message.Length));
    }

    /// <inheritdoc cref="ForEd25519"/>
    public static EdDsaSecurityKey? ForEd448(byte[] key)
    {
        if (key.Length != Ed448.PublicKeySize || Ed448.ValidatePublicKeyFullExport(key, 0) is not { } point)
        {
            return null;
        }

        return new EdDsaSecurityKey(
            key.Length, Ed448.SignatureSize, (message, signature) => Ed448.Verify(signature, 0, point, [], message, 0, message.Length));
    }

    // BouncyCastle would ignore bytes after the signature.
    public bool Verify(byte[] message, byte[] signature) => signature.Length == _signatureLength && _verify(message, signature);
}

using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Core.Keys;

/// <summary>Microsoft.IdentityModel's extension point for other algorithms. It verifies with an <see cref="EdDsaSecurityKey"/>.</summary>
internal sealed class EdDsaCryptoProvider : ICryptoProvider
{
    public bool IsSupportedAlgorithm(string algorithm, params object[] args) => args.FirstOrDefault() is EdDsaSecurityKey;

    public object Create(string algorithm, params object[] args) => new EdDsaSignatureProvider((EdDsaSecurityKey)args[0], algorithm);

    public void Release(object cryptoInstance)
    {
    }

    private sealed class EdDsaSignatureProvider(EdDsaSecurityKey key, string algorithm) : SignatureProvider(key, algorithm)
    {
        public override byte[] Sign(byte[] input) => throw new NotSupportedException("A public key cannot sign.");

        public override bool Verify(byte[] input, byte[] signature) => key.Verify(input, signature);

        public override bool Verify(
            byte[] input, int inputOffset, int inputLength, byte[] signature, int signatureOffset, int signatureLength) =>
            key.Verify(input.AsSpan(inputOffset, inputLength).ToArray(), signature.AsSpan(signatureOffset, signatureLength).ToArray());

        protected override void Dispose(bool disposing)
        {
        }
    }
}

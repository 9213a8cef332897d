using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.Core.IdentityTokens;

/// <summary>One key of <c>api.identityToken</c>. Nothing here can print its private half.</summary>
internal sealed class IdentityTokenKey
{
    private readonly Lazy<SignatureProvider> _signer;

    // The members that RFC 7638 hashes, in its order.
    private readonly (string Name, string Value)[] _publicMembers;

    private IdentityTokenKey(SecurityKey key, string algorithm, (string Name, string Value)[] publicMembers)
    {
        _signer = new Lazy<SignatureProvider>(() => new AsymmetricSignatureProvider(key, algorithm, willCreateSignatures: true));
        _publicMembers = publicMembers;
        Algorithm = algorithm;
        Id = Base64Url.EncodeToString(SHA256.HashData(JsonText.Write(WriteThumbprintInput).Span));
    }

    /// <summary>The key's thumbprint, so that every replica gives it the same id.</summary>
    public string Id { get; }

    public string Algorithm { get; }

    public static IdentityTokenKey Of(ECDsa key)
    {
        var point = key.ExportParameters(includePrivateParameters: false).Q;
        return new IdentityTokenKey(
            new ECDsaSecurityKey(key),
            SecurityAlgorithms.EcdsaSha256,
            [("crv", "P-256"), ("kty", "EC"), ("x", Base64Url.EncodeToString(point.X)), ("y", Base64Url.EncodeToString(point.Y))]);
    }

    public static IdentityTokenKey Of(RSA key)
    {
        var numbers = key.ExportParameters(includePrivateParameters: false);
        return new IdentityTokenKey(
            new RsaSecurityKey(key),
            SecurityAlgorithms.RsaSha256,
            [("e", Base64Url.EncodeToString(numbers.Exponent)), ("kty", "RSA"), ("n", Base64Url.EncodeToString(numbers.Modulus))]);
    }

    public byte[] Sign(byte[] input) => _signer.Value.Sign(input);

    public void WritePublicJwk(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        WritePublicMembers(json);
        json.WriteString("kid", Id);
        json.WriteString("alg", Algorithm);
        json.WriteString("use", "sig");
        json.WriteEndObject();
    }

    private void WriteThumbprintInput(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        WritePublicMembers(json);
        json.WriteEndObject();
    }

    private void WritePublicMembers(Utf8JsonWriter json)
    {
        foreach (var (name, value) in _publicMembers)
        {
            json.WriteString(name, value);
        }
    }
}

using System.Security.Cryptography;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.IdentityTokens;

/// <summary>Reads a key from a PEM file. No error quotes the file's content.</summary>
internal static class PemKeys
{
    private const int MinRsaBits = 2048;
    private const int MaxRsaBits = 8192;
    private const string MakeOne = "make one with `openssl genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256`";

    /// <param name="pem">The file's text.</param>
    /// <param name="mustSign">False for a key that is only published, of which the public half will do.</param>
    /// <exception cref="SyntaxException">Its message continues "the file ...".</exception>
    public static IdentityTokenKey Read(string pem, bool mustSign)
    {
        if (pem.Contains("ENCRYPTED PRIVATE KEY-----") || pem.Contains("Proc-Type: 4,ENCRYPTED"))
        {
            throw new SyntaxException("holds an encrypted key", "decrypt it with `openssl pkey`, and keep it in a Secret");
        }

        if (pem.Contains(@"-----\n"))
        {
            throw new SyntaxException(@"has the text `\n` in place of line breaks", "save the key with real line breaks");
        }

        if (mustSign && !pem.Contains("PRIVATE KEY-----"))
        {
            throw new SyntaxException("holds no private key in PEM, and the first key signs", MakeOne);
        }

        if (TryImport(ECDsa.Create(), pem) is { } curveKey)
        {
            return FromCurveKey(curveKey);
        }

        if (TryImport(RSA.Create(), pem) is { } rsaKey)
        {
            return FromRsaKey(rsaKey);
        }

        throw new SyntaxException("does not hold exactly one EC or RSA key in PEM", MakeOne);
    }

    private static IdentityTokenKey FromCurveKey(ECDsa key)
    {
        var curve = key.ExportParameters(includePrivateParameters: false).Curve;
        if (!curve.IsNamed || curve.Oid.Value != ECCurve.NamedCurves.nistP256.Oid.Value)
        {
            throw new SyntaxException("holds an EC key whose curve is not P-256", MakeOne);
        }

        return IdentityTokenKey.Of(key);
    }

    private static IdentityTokenKey FromRsaKey(RSA key)
    {
        if (key.KeySize is < MinRsaBits or > MaxRsaBits)
        {
            throw new SyntaxException($"holds an RSA key of {key.KeySize} bits, not of {MinRsaBits} to {MaxRsaBits}", MakeOne);
        }

        return IdentityTokenKey.Of(key);
    }

    private static T? TryImport<T>(T key, string pem)
        where T : AsymmetricAlgorithm
    {
        try
        {
            key.ImportFromPem(pem);
            return key;
        }
        catch (Exception error) when (error is ArgumentException or CryptographicException or PlatformNotSupportedException)
        {
            key.Dispose();
            return null;
        }
    }
}

using System.Buffers.Text;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ExtAuthz.Core.Keys;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is a JWKS. Only a <see cref="FormatException"/> may reject it, and no key may verify a made-up signature.</summary>
internal sealed class KeySetTarget : ITarget
{
    private static readonly byte[] Message = "e30.e30"u8.ToArray();

    public IEnumerable<string> Seeds
    {
        get
        {
            using var rsa = RSA.Create(2048);
            using var curve = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            using var certificate = new CertificateRequest("CN=test", curve, HashAlgorithmName.SHA256)
                .CreateSelfSigned(StoppedClock.Now, StoppedClock.Now.AddDays(1));
            var modulus = Base64Url.EncodeToString(rsa.ExportParameters(false).Modulus);
            var point = curve.ExportParameters(false).Q;
            string[] keys =
            [
                $$"""{"kty":"RSA","kid":"a","use":"sig","alg":"RS256","key_ops":["verify"],"n":"{{modulus}}","e":"AQAB"}""",
                $$"""
                {"kty":"EC","kid":7,"crv":"P-256","x":"{{Base64Url.EncodeToString(point.X)}}","y":"{{Base64Url.EncodeToString(point.Y)}}"}
                """,
                $$"""{"kty":"EC","kid":"c","x5c":["{{Convert.ToBase64String(certificate.RawData)}}"]}""",

                // The base point of Ed25519.
                """{"kty":"OKP","kid":"d","crv":"Ed25519","alg":"EdDSA","x":"WGZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmZmY"}""",
            ];
            return keys.Select(key => $$"""{"keys":[{{key}}]}""");
        }
    }

    public bool Run(byte[] input)
    {
        KeySet keys;
        try
        {
            keys = KeySet.Parse(input);
        }
        catch (FormatException)
        {
            return false;
        }

        foreach (var key in keys.Usable)
        {
            foreach (var algorithm in SignatureAlgorithms.All.Where(key.Supports))
            {
                Must.Hold(!key.Verifies(algorithm, Message, Message.Length, [1, .. new byte[63]]), "a made-up signature was verified");
            }
        }

        return keys.Usable.Count > 0;
    }
}

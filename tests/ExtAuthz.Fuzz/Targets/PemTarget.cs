using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.IdentityTokens;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>
/// The input is PEM, or DER that is tried under each label. A signing key is refused with a <see cref="SyntaxException"/> or can
/// sign, and a client's certificate is unreadable or has names that read back.
/// </summary>
internal sealed class PemTarget : ITarget
{
    private static readonly string[] Labels = ["PRIVATE KEY", "EC PRIVATE KEY", "PUBLIC KEY", "CERTIFICATE"];

    public IEnumerable<string> Seeds
    {
        get
        {
            using var curve = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            return [curve.ExportPkcs8PrivateKeyPem(), $"a comment\r\n{curve.ExportSubjectPublicKeyInfoPem()}\r\n"];
        }
    }

    public IEnumerable<byte[]> BinarySeeds
    {
        get
        {
            using var curve = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            using var rsa = RSA.Create(2048);
            using var certificate = new CertificateRequest("CN=\"a,b\", O=\u00e9, C=US, E=a@b", curve, HashAlgorithmName.SHA256)
                .CreateSelfSigned(StoppedClock.Now, StoppedClock.Now.AddYears(50));
            return [curve.ExportPkcs8PrivateKey(), curve.ExportECPrivateKey(), rsa.ExportSubjectPublicKeyInfo(), certificate.RawData];
        }
    }

    public bool Run(byte[] input)
    {
        // The tag of an ASN.1 sequence.
        string[] texts = input is [0x30, ..]
            ? Array.ConvertAll(Labels, label => PemEncoding.WriteString(label, input))
            : [Encoding.UTF8.GetString(input)];
        bool[] results = [.. texts.Select(ReadsAsKey), .. texts.Select(ReadsAsCertificate)];
        return results.Contains(true);
    }

    private static bool ReadsAsKey(string pem)
    {
        var mustSign = !pem.Contains("PUBLIC KEY");
        try
        {
            var key = PemKeys.Read(pem, mustSign);
            Must.Hold(!JsonText.Build(key.WritePublicJwk).TryGetProperty("d", out _), "the private key would be published");
            Must.Hold(!mustSign || key.Sign([1]).Length >= 64, "the key gives no signature");
            return true;
        }
        catch (SyntaxException)
        {
            return false;
        }
    }

    private static bool ReadsAsCertificate(string pem)
    {
        if (ClientCertificate.Read(Uri.EscapeDataString(pem)) is not { } certificate)
        {
            return false;
        }

        using var theirs = X509Certificate2.CreateFromPem(pem);
        var separators = certificate.SubjectDN.Replace(@"\\", "").Replace(@"\,", "").Count(',');
        var parts = theirs.SubjectName.EnumerateRelativeDistinguishedNames().Count();
        Must.Hold(separators == Math.Max(parts - 1, 0), "a comma inside a name passes for the start of another");
        Must.Hold(certificate.SerialNumber.All(char.IsAsciiDigit), "the serial number is not decimal");
        return true;
    }
}

using System.Globalization;
using System.Numerics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using ExtAuthz.Core.Caching;

namespace ExtAuthz.Core.Requests;

/// <summary>API Gateway's <c>clientCert</c>. Envoy has verified the chain; this only reads the leaf.</summary>
internal sealed record ClientCertificate(
    string Pem, string SubjectDN, string IssuerDN, string SerialNumber, string NotBefore, string NotAfter)
{
    // Reading a certificate costs as much as several whole checks.
    private static readonly BoundedCache<string, ClientCertificate> Cache = new(2_000_000, StringComparer.Ordinal);

    /// <summary>Null when there is none or it cannot be read, so that every rule on it fails.</summary>
    public static ClientCertificate? Read(string encodedPem)
    {
        if (encodedPem.Length == 0)
        {
            return null;
        }

        if (Cache.TryGet(encodedPem, out var cached))
        {
            return cached;
        }

        var certificate = Parse(Uri.UnescapeDataString(encodedPem));
        if (certificate is not null)
        {
            Cache.Add(encodedPem, certificate, bytes: encodedPem.Length * 6);
        }

        return certificate;
    }

    private static ClientCertificate? Parse(string pem)
    {
        try
        {
            using var leaf = X509Certificate2.CreateFromPem(pem);
            var serial = new BigInteger(leaf.SerialNumberBytes.Span, isUnsigned: true, isBigEndian: true)
                .ToString(CultureInfo.InvariantCulture);
            return new ClientCertificate(
                pem, Name(leaf.SubjectName), Name(leaf.IssuerName), serial, Date(leaf.NotBefore), Date(leaf.NotAfter));
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            return null;
        }
    }

    private static string Name(X500DistinguishedName name) =>
        string.Join(',', name.EnumerateRelativeDistinguishedNames(reversed: false).Select(Part));

    private static string Part(X500RelativeDistinguishedName part)
    {
        if (part.HasMultipleElements || part.GetSingleElementValue() is not { } value)
        {
            return "#" + Convert.ToHexStringLower(part.RawData.Span);
        }

        // Escaped as in RFC 4514, so that a comma inside one name cannot pass for the start of another.
        var text = new StringBuilder(Label(part.GetSingleElementType().Value)).Append('=');
        foreach (var character in value)
        {
            text.Append(character is ',' or '+' or '"' or '\\' or '<' or '>' or ';' or '=' ? "\\" : "").Append(character);
        }

        return text.ToString();
    }

    private static string? Label(string? oid) => oid switch
    {
        "2.5.4.3" => "CN",
        "2.5.4.5" => "SERIALNUMBER",
        "2.5.4.6" => "C",
        "2.5.4.7" => "L",
        "2.5.4.8" => "ST",
        "2.5.4.9" => "STREET",
        "2.5.4.10" => "O",
        "2.5.4.11" => "OU",
        "0.9.2342.19200300.100.1.1" => "UID",
        "0.9.2342.19200300.100.1.25" => "DC",
        "1.2.840.113549.1.9.1" => "emailAddress",
        _ => oid,
    };

    private static string Date(DateTime local)
    {
        var time = local.ToUniversalTime();
        return string.Create(CultureInfo.InvariantCulture, $"{time:MMM} {time.Day,2} {time:HH:mm:ss yyyy} GMT");
    }
}

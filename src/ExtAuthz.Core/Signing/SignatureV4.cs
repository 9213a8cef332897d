using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Signing;

/// <summary>
/// AWS Signature Version 4, for the requests that we verify and the ones that we sign.
/// See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_sigv-create-signed-request.html.
/// </summary>
internal static class SignatureV4
{
    public const string Algorithm = "AWS4-HMAC-SHA256";
    public const string Terminator = "aws4_request";
    public const string TimeFormat = "yyyyMMdd'T'HHmmss'Z'";

    public static string Timestamp(DateTimeOffset time) => time.UtcDateTime.ToString(TimeFormat, CultureInfo.InvariantCulture);

    public static string Day(DateTimeOffset time) => Timestamp(time)[..8];

    public static string Scope(DateTimeOffset time, string region, string service) => $"{Day(time)}/{region}/{service}/{Terminator}";

    public static string Hash(ReadOnlySpan<byte> bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    /// <summary>The text that is signed. The headers' names are in lower case and in order.</summary>
    public static string CanonicalRequest(
        string method, string rawPath, string query, IReadOnlyList<(string Name, string Value)> headers, string bodyHash)
    {
        var text = new StringBuilder(512);
        text.Append(method).Append('\n');
        AppendPath(text, rawPath);
        text.Append('\n');
        text.Append(query).Append('\n');
        foreach (var (name, value) in headers)
        {
            var words = value.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            text.Append(name).Append(':').AppendJoin(' ', words).Append('\n');
        }

        text.Append('\n');
        text.AppendJoin(';', headers.Select(header => header.Name)).Append('\n');
        text.Append(bodyHash);
        return text.ToString();
    }

    public static byte[] Sign(string canonicalRequest, string secretAccessKey, DateTimeOffset time, string region, string service)
    {
        var requestHash = Hash(Encoding.UTF8.GetBytes(canonicalRequest));
        var stringToSign = $"{Algorithm}\n{Timestamp(time)}\n{Scope(time, region, service)}\n{requestHash}";
        var dayKey = Hmac(Encoding.UTF8.GetBytes("AWS4" + secretAccessKey), Day(time));
        var regionKey = Hmac(dayKey, region);
        var serviceKey = Hmac(regionKey, service);
        var signingKey = Hmac(serviceKey, Terminator);
        return Hmac(signingKey, stringToSign);
    }

    private static byte[] Hmac(byte[] key, string text) => HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(text));

    // The path is already percent-encoded, and every service but S3 encodes it a second time.
    private static void AppendPath(StringBuilder text, string rawPath)
    {
        var segments = DotSegments.Resolve(rawPath.Split('/'));
        foreach (var segment in segments)
        {
            text.Append('/');
            foreach (var value in Encoding.UTF8.GetBytes(segment))
            {
                PercentEncoding.Append(text, value);
            }
        }

        if (segments.Count == 0 || rawPath.EndsWith('/'))
        {
            text.Append('/');
        }
    }
}

using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace ExtAuthz.Core.Signing;

/// <summary>AWS Signature Version 4, for the requests that we verify and the ones that we sign.</summary>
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
        var text = new StringBuilder(512).Append(method).Append('\n');
        AppendPath(text, rawPath);
        text.Append('\n').Append(query).Append('\n');
        foreach (var (name, value) in headers)
        {
            text.Append(name).Append(':').AppendJoin(' ', value.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries)).Append('\n');
        }

        return text.Append('\n').AppendJoin(';', headers.Select(header => header.Name)).Append('\n').Append(bodyHash).ToString();
    }

    public static byte[] Sign(string canonicalRequest, string secretAccessKey, DateTimeOffset time, string region, string service)
    {
        var toSign = $"{Algorithm}\n{Timestamp(time)}\n{Scope(time, region, service)}\n{Hash(Encoding.UTF8.GetBytes(canonicalRequest))}";
        var key = Encoding.UTF8.GetBytes("AWS4" + secretAccessKey);
        foreach (var step in (ReadOnlySpan<string>)[Day(time), region, service, Terminator, toSign])
        {
            key = HMACSHA256.HashData(key, Encoding.UTF8.GetBytes(step));
        }

        return key;
    }

    // The wire path is encoded once already, and every service but S3 encodes it again.
    private static void AppendPath(StringBuilder text, string rawPath)
    {
        var segments = new List<string>();
        foreach (var segment in rawPath.Split('/', StringSplitOptions.RemoveEmptyEntries))
        {
            if (segment is not ("." or ".."))
            {
                segments.Add(segment);
            }
            else if (segment == ".." && segments.Count > 0)
            {
                segments.RemoveAt(segments.Count - 1);
            }
        }

        foreach (var segment in segments)
        {
            text.Append('/');
            foreach (var value in Encoding.UTF8.GetBytes(segment))
            {
                CanonicalQuery.AppendEncoded(text, value);
            }
        }

        text.Append(segments.Count == 0 || rawPath.EndsWith('/') ? "/" : "");
    }
}

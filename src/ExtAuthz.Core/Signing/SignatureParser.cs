using System.Buffers;
using System.Globalization;

namespace ExtAuthz.Core.Signing;

/// <summary>
/// Parses a SigV4 signature from the Authorization header or a presigned query.
/// See https://docs.aws.amazon.com/IAM/latest/UserGuide/reference_sigv-authentication-methods.html.
/// </summary>
internal static class SignatureParser
{
    public const int MaxSignedHeaders = 100;

    private const int MaxExpiresSeconds = 7 * 24 * 3600;
    private const int SignatureHexDigits = 64;

    private static readonly string[] DateFormats = [SignatureV4.TimeFormat, "r", "ddd, dd MMM yyyy HH:mm:ss '-0000'"];
    private static readonly SearchValues<char> NameCharacters = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789!#$%&'*+-.^_`|~");

    /// <summary>Null for a request with no signature.</summary>
    /// <exception cref="FormatException">The signature is malformed. The message quotes nothing from the request.</exception>
    public static ClaimedSignature? Parse(SignedRequest request)
    {
        // Envoy sends the body only for these two exact spellings. With any other, the request would be verified
        // as empty while its body goes to the backend unchecked.
        var authorization = request.Header("authorization");
        var isPresigned = IsPresigned(request.RawQuery);
        if (authorization is null)
        {
            return isPresigned ? ParsePresigned(request) : null;
        }

        if (isPresigned)
        {
            throw new FormatException("the request is presigned and has an Authorization header too");
        }

        if (!authorization.StartsWith(SignatureV4.Algorithm + " ", StringComparison.Ordinal))
        {
            throw new FormatException($"the Authorization header does not start with {SignatureV4.Algorithm}");
        }

        return ParseHeader(request, authorization);
    }

    private static bool IsPresigned(string rawQuery) =>
        rawQuery.Contains("X-Amz-Algorithm", StringComparison.Ordinal)
        && rawQuery.Split('&').Any(pair => pair.Split('=', 2)[0] == "X-Amz-Algorithm");

    private static ClaimedSignature ParseHeader(SignedRequest request, string authorization)
    {
        var parts = authorization[SignatureV4.Algorithm.Length..].Split(',', 4, StringSplitOptions.TrimEntries);
        return new ClaimedSignature
        {
            Credential = ParseCredential(HeaderPart(parts, "Credential=")),
            Signature = ParseSignature(HeaderPart(parts, "Signature=")),
            Time = ParseTime(request.Header("x-amz-date") ?? request.Header("date")),
            SignedHeaders = ParseSignedHeaders(HeaderPart(parts, "SignedHeaders=")),
            Query = ParseQuery(request).Text(),
            SessionToken = request.Header("x-amz-security-token"),
        };
    }

    private static ClaimedSignature ParsePresigned(SignedRequest request)
    {
        var query = ParseQuery(request);
        if (Required(query, "X-Amz-Algorithm") != SignatureV4.Algorithm)
        {
            throw new FormatException($"X-Amz-Algorithm is not {SignatureV4.Algorithm}");
        }

        return new ClaimedSignature
        {
            Credential = ParseCredential(Required(query, "X-Amz-Credential")),
            Signature = ParseSignature(Required(query, "X-Amz-Signature")),
            Time = ParseTime(Required(query, "X-Amz-Date")),
            SignedHeaders = ParseSignedHeaders(Required(query, "X-Amz-SignedHeaders")),
            Query = query.Text(without: "X-Amz-Signature"),
            SessionToken = Optional(query, "X-Amz-Security-Token"),
            Expires = ParseExpires(Optional(query, "X-Amz-Expires")),
        };
    }

    private static string HeaderPart(string[] parts, string prefix)
    {
        var part = Array.Find(parts, each => each.StartsWith(prefix, StringComparison.Ordinal));
        if (parts.Length != 3 || part is null)
        {
            throw new FormatException("the Authorization header needs Credential, SignedHeaders and Signature, once each");
        }

        return part[prefix.Length..];
    }

    private static string Required(CanonicalQuery query, string name) =>
        Optional(query, name) ?? throw new FormatException($"the presigned query has no {name}");

    private static string? Optional(CanonicalQuery query, string name)
    {
        var values = query.DecodedValues(name);
        if (values.Length > 1)
        {
            throw new FormatException($"the presigned query has {name} twice");
        }

        return values.FirstOrDefault();
    }

    private static CanonicalQuery ParseQuery(SignedRequest request) =>
        CanonicalQuery.Parse(request.RawQuery) ?? throw new FormatException("the query has a bad escape, or a character that needs one");

    private static CredentialScope ParseCredential(string text)
    {
        if (text.Split('/') is not [var accessKeyId, var day, var region, var service, SignatureV4.Terminator])
        {
            throw new FormatException("the credential is not KEY/DATE/REGION/SERVICE/aws4_request");
        }

        return new CredentialScope(accessKeyId, day, region, service);
    }

    private static byte[] ParseSignature(string hex)
    {
        if (hex.Length != SignatureHexDigits || !hex.All(char.IsAsciiHexDigitLower))
        {
            throw new FormatException($"the signature is not {SignatureHexDigits} lower-case hex digits");
        }

        return Convert.FromHexString(hex);
    }

    private static DateTimeOffset ParseTime(string? text)
    {
        if (!DateTimeOffset.TryParseExact(text, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time))
        {
            throw new FormatException("X-Amz-Date is missing, or is not like 20240102T030405Z");
        }

        return time;
    }

    // The aws4 package and AWS's Go SDK leave it out.
    private static TimeSpan? ParseExpires(string? text)
    {
        if (text is null)
        {
            return null;
        }

        var isNumber = int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var seconds);
        if (!isNumber || seconds is < 1 or > MaxExpiresSeconds)
        {
            throw new FormatException($"X-Amz-Expires is not from 1 to {MaxExpiresSeconds}");
        }

        return TimeSpan.FromSeconds(seconds);
    }

    private static string[] ParseSignedHeaders(string list)
    {
        var names = list.Split(';', MaxSignedHeaders + 1);
        if (names.Length > MaxSignedHeaders)
        {
            throw new FormatException($"more than {MaxSignedHeaders} headers are signed");
        }

        // Every name sorts after the empty string, so an empty name fails the order check too.
        var previous = "";
        foreach (var name in names)
        {
            if (name.AsSpan().ContainsAnyExcept(NameCharacters) || string.CompareOrdinal(previous, name) >= 0)
            {
                throw new FormatException("SignedHeaders must list lower-case names in order, once each");
            }

            previous = name;
        }

        if (!names.Contains("host"))
        {
            throw new FormatException("SignedHeaders lacks host");
        }

        return names;
    }
}

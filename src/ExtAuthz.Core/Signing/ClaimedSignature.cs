using System.Buffers;
using System.Globalization;

namespace ExtAuthz.Core.Signing;

/// <summary>What a request says about its own signature, in its Authorization header or presigned in its query.</summary>
internal sealed class ClaimedSignature
{
    public const int MaxSignedHeaders = 100;

    private const int MaxExpiresSeconds = 7 * 24 * 3600;

    private static readonly string[] DateFormats = [SignatureV4.TimeFormat, "r", "ddd, dd MMM yyyy HH:mm:ss '-0000'"];
    private static readonly SearchValues<char> NameCharacters = SearchValues.Create("abcdefghijklmnopqrstuvwxyz0123456789!#$%&'*+-.^_`|~");

    private ClaimedSignature(string credential, string signedHeaders, string signature, string? date, string query)
    {
        (AccessKeyId, Day, Region, Service) = credential.Split('/') is [var key, var day, var region, var service, SignatureV4.Terminator]
            ? (key, day, region, service)
            : throw new FormatException("the credential is not KEY/DATE/REGION/SERVICE/aws4_request");
        Signature = signature.Length == 64 && signature.All(char.IsAsciiHexDigitLower)
            ? Convert.FromHexString(signature)
            : throw new FormatException("the signature is not 64 lower-case hex digits");
        Time = DateTimeOffset.TryParseExact(date, DateFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
            ? time
            : throw new FormatException("X-Amz-Date is missing, or is not like 20240102T030405Z");
        SignedHeaders = ReadNames(signedHeaders);
        Query = query;
    }

    public string AccessKeyId { get; }

    public string Day { get; }

    public string Region { get; }

    public string Service { get; }

    public byte[] Signature { get; }

    public DateTimeOffset Time { get; }

    public string[] SignedHeaders { get; }

    /// <summary>The canonical query that the signature covers.</summary>
    public string Query { get; }

    public string? SessionToken { get; private init; }

    public TimeSpan? Expires { get; private init; }

    /// <summary>Null for a request with no signature.</summary>
    /// <exception cref="FormatException">The signature is malformed. The message quotes nothing from the request.</exception>
    public static ClaimedSignature? Read(SignedRequest request)
    {
        // Envoy sends the body only when it sees one of these two marks, spelled exactly so. To accept another
        // spelling would be to verify a request as empty while its body goes to the backend unseen.
        var authorization = request.Header("authorization");
        return (authorization, IsPresigned(request.RawQuery)) switch
        {
            (null, false) => null,
            (null, true) => ReadPresigned(request),
            (_, true) => throw new FormatException("the request is presigned and has an Authorization header too"),
            _ when authorization.StartsWith(SignatureV4.Algorithm + " ", StringComparison.Ordinal) => ReadHeader(request, authorization),
            _ => throw new FormatException($"the Authorization header does not start with {SignatureV4.Algorithm}"),
        };
    }

    private static bool IsPresigned(string rawQuery) => rawQuery.Contains("X-Amz-Algorithm", StringComparison.Ordinal)
        && rawQuery.Split('&').Any(pair => pair.Split('=', 2)[0] == "X-Amz-Algorithm");

    private static ClaimedSignature ReadHeader(SignedRequest request, string authorization)
    {
        var parts = authorization[SignatureV4.Algorithm.Length..].Split(',', 4, StringSplitOptions.TrimEntries);
        var date = request.Header("x-amz-date") ?? request.Header("date");
        return new ClaimedSignature(Part("Credential="), Part("SignedHeaders="), Part("Signature="), date, ReadQuery(request).Text())
        {
            SessionToken = request.Header("x-amz-security-token"),
        };

        string Part(string name) =>
            parts.Length == 3 && Array.Find(parts, part => part.StartsWith(name, StringComparison.Ordinal)) is { } found
                ? found[name.Length..]
                : throw new FormatException("the Authorization header needs Credential, SignedHeaders and Signature, once each");
    }

    private static ClaimedSignature ReadPresigned(SignedRequest request)
    {
        var query = ReadQuery(request);
        if (Required("X-Amz-Algorithm") != SignatureV4.Algorithm)
        {
            throw new FormatException($"X-Amz-Algorithm is not {SignatureV4.Algorithm}");
        }

        var text = query.Text(without: "X-Amz-Signature");
        return new ClaimedSignature(
            Required("X-Amz-Credential"), Required("X-Amz-SignedHeaders"), Required("X-Amz-Signature"), Required("X-Amz-Date"), text)
        {
            SessionToken = Optional("X-Amz-Security-Token"),
            Expires = int.TryParse(Required("X-Amz-Expires"), NumberStyles.None, CultureInfo.InvariantCulture, out var seconds)
                && seconds is > 0 and <= MaxExpiresSeconds
                    ? TimeSpan.FromSeconds(seconds)
                    : throw new FormatException($"X-Amz-Expires is not from 1 to {MaxExpiresSeconds}"),
        };

        string Required(string name) => Optional(name) ?? throw new FormatException($"the presigned query has no {name}");

        string? Optional(string name) => query.Decoded(name) switch
        {
            [] => null,
            [var value] => value,
            _ => throw new FormatException($"the presigned query has {name} twice"),
        };
    }

    private static CanonicalQuery ReadQuery(SignedRequest request) =>
        CanonicalQuery.Parse(request.RawQuery) ?? throw new FormatException("the query has a bad escape, or a character that needs one");

    private static string[] ReadNames(string list)
    {
        var names = list.Split(';', MaxSignedHeaders + 1);
        return names.Length > MaxSignedHeaders ? throw new FormatException($"more than {MaxSignedHeaders} headers are signed")
            : names.Any(name => name.Length == 0 || name.AsSpan().ContainsAnyExcept(NameCharacters))
                || names.Zip(names.Skip(1), string.CompareOrdinal).Any(order => order >= 0)
                ? throw new FormatException("SignedHeaders must list lower-case names in order, once each")
            : names.Contains("host") ? names
            : throw new FormatException("SignedHeaders lacks host");
    }
}

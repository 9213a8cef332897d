using ExtAuthz.Core.Context;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Terminal;

/// <summary>Masks a request's credentials in output, which users paste into tickets. A mapped header or a function may echo them.</summary>
internal sealed class CredentialMask(Request request, Explanation explanation)
{
    // Messages truncate long values, so a secret is searched for by this many of its first characters.
    private const int PrefixLength = 16;
    private const string Mask = "[hidden]";

    // Longest first, so that a whole cookie header is one mask.
    private readonly string[] _spellings =
    [
        .. RequestSecrets.Find(request, explanation)
            .SelectMany(Encodings)
            .SelectMany(Encodings)
            .Distinct()
            .OrderByDescending(spelling => spelling.Length),
    ];

    public string Apply(string text)
    {
        foreach (var spelling in _spellings)
        {
            text = MaskSecret(text, spelling);
        }

        return text;
    }

    /// <summary>As it is, and as a header's value, a JSON string and a message would have it. One may wrap another.</summary>
    private static string[] Encodings(string secret)
    {
        var json = JsonText.Ascii(JsonText.Build(writer => writer.WriteStringValue(secret)));
        return [secret, HeaderValues.Encode(secret), json[1..^1], SafeText.OneLine(secret)];
    }

    private static string MaskSecret(string text, string secret)
    {
        var prefix = secret[..Math.Min(secret.Length, PrefixLength)];
        var start = text.IndexOf(prefix, StringComparison.Ordinal);
        while (start >= 0)
        {
            var end = start + text.AsSpan(start).CommonPrefixLength(secret);
            text = text[..start] + Mask + text[end..];
            start = text.IndexOf(prefix, start + Mask.Length, StringComparison.Ordinal);
        }

        return text;
    }
}

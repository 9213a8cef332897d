using System.Buffers;
using System.Buffers.Text;

namespace ExtAuthz.Core.Authorizers.Bearer;

/// <summary>
/// Finds tokens among WebSocket subprotocols, the only header that a browser lets a script set on a handshake.
/// It errs towards finding too many, because two are denied: a backend might read the one that was not verified.
/// </summary>
internal static class SubprotocolTokens
{
    public const int MaxEntries = 100;

    private static readonly string[] Markers = ["bearer", "access_token", "authorization"];

    private static readonly SearchValues<char> NameCharacters =
        SearchValues.Create("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_.+/");

    /// <summary>A token follows a marker, as in <c>bearer, TOKEN</c> and <c>bearer.TOKEN</c>, or does not look like a name.</summary>
    public static List<string> Find(string[] entries)
    {
        // A single entry is the token, whatever it looks like.
        var isTokenExpected = entries.Length == 1;
        List<string> tokens = [];
        foreach (var entry in entries)
        {
            var parts = entry.Split('.', 2);
            var startsWithMarker = Markers.Contains(parts[0], StringComparer.OrdinalIgnoreCase);
            if (startsWithMarker && parts.Length == 2)
            {
                tokens.Add(parts[1]);
            }
            else if (isTokenExpected || !IsProtocolName(entry))
            {
                tokens.Add(entry);
            }

            isTokenExpected = startsWithMarker && parts.Length == 1;
        }

        return tokens;
    }

    // Names such as `wamp.2.json` have two dots too, so the parts are decoded.
    private static bool IsProtocolName(string entry) =>
        !entry.AsSpan().ContainsAnyExcept(NameCharacters) && !entry.Split('.').Any(MayEncodeClaims);

    private static bool MayEncodeClaims(string part)
    {
        // Filling the last group, and accepting both alphabets, reads whatever a lenient decoder would.
        var wholeGroups = part.PadRight((part.Length + 3) / 4 * 4, 'A');
        var bytes = Base64Url.DecodeFromChars(wholeGroups.Replace('+', '-').Replace('/', '_'));
        return bytes.Contains((byte)'{') && bytes.Contains((byte)'"') && bytes.Contains((byte)':');
    }
}

using System.Text.RegularExpressions;

namespace ExtAuthz.Tests.NearMisses;

/// <summary>A backend with a handler for every route, and some of the liberties that real frameworks take.</summary>
internal sealed partial record LenientBackend(
    bool IgnoresCase, bool IgnoresSlash, bool HeadIsGet, bool Overrides, bool SplitsEncodedSlash, LenientBackend.Drops Parameters)
{
    internal enum Drops
    {
        Never,
        BeforeDecoding,
        AfterDecoding,
    }

    public static readonly LenientBackend[] All =
    [
        .. from bits in Enumerable.Range(0, 32)
           from drops in Enum.GetValues<Drops>()
           select new LenientBackend((bits & 1) > 0, (bits & 2) > 0, (bits & 4) > 0, (bits & 8) > 0, (bits & 16) > 0, drops),
    ];

    public RouteSketch? Serve(RouteSketch[] handlers, string method, string target, string? methodOverride)
    {
        method = Overrides ? methodOverride ?? method : method;
        var path = Read(target);
        return handlers
            .Where(handler => handler.Takes(method) || (HeadIsGet && method == "HEAD" && handler.Takes("GET")))
            .Where(handler => handler.Fits(path, IgnoresSlash))
            .MinBy(handler => handler.Rank + (handler.Method == method ? 0 : 1), StringComparer.Ordinal);
    }

    private string[] Read(string target)
    {
        var path = Parameters == Drops.BeforeDecoding ? Parameter().Replace(target, "") : target;
        var parts = SplitsEncodedSlash ? Uri.UnescapeDataString(path).Split('/') : [.. path.Split('/').Select(Uri.UnescapeDataString)];
        parts = [.. parts.Select(part => Parameters == Drops.AfterDecoding ? part.Split(';')[0] : part)];
        string[] words = [.. parts.Where(part => part.Length > 0).Select(part => IgnoresCase ? part.ToLowerInvariant() : part)];
        return words.Length == 0 || (parts[^1].Length == 0 && !IgnoresSlash) ? [.. words, ""] : words;
    }

    [GeneratedRegex(";[^/]*")]
    private static partial Regex Parameter();
}

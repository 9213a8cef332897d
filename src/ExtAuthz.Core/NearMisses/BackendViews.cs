using System.Text;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.NearMisses;

/// <summary>Lists the ways in which backends parse a path.</summary>
internal static class BackendViews
{
    public const int MaxAmbiguousSegments = 1_000;

    // A proxy, a server and a framework may each decode once.
    private const int MaxDecodings = 3;

    /// <summary>True for a path that has both many segments and many parses. Each parse costs an allocation per segment.</summary>
    public static bool IsTooComplex(string rawPath)
    {
        if (rawPath.Length <= MaxAmbiguousSegments)
        {
            return false;
        }

        var decoded = Uri.UnescapeDataString(rawPath);
        if (!decoded.AsSpan().ContainsAny("%;?#"))
        {
            return false;
        }

        for (var decodings = 1; decodings < MaxDecodings; decodings++)
        {
            decoded = Uri.UnescapeDataString(decoded);
        }

        return FullWidthToAscii(decoded).Count(character => character is '/' or '\\') > MaxAmbiguousSegments;
    }

    /// <summary>For a request whose path is forwarded as it is.</summary>
    public static IReadOnlyList<BackendView> Of(RequestPath path, bool hasTrailingSlash)
    {
        var raw = path.Raw;
        var isAmbiguous = raw.AsSpan().ContainsAny('%', ';') || raw.Contains("//") || raw.Contains("./") || raw.EndsWith('.');
        return isAmbiguous ? Of(raw) : [new BackendView(path.Segments, hasTrailingSlash)];
    }

    public static IReadOnlyList<BackendView> Of(string rawPath)
    {
        List<BackendView> views = [];
        var usualParses = UsualParses(rawPath);
        foreach (var parts in usualParses)
        {
            AddIfNew(views, ToView(parts));
        }

        foreach (var parts in usualParses.Concat(ParsesAfterExtraDecoding(rawPath)))
        {
            AddIfNew(views, ToView(parts) with { IsUnusual = true });
            AddIfNew(views, Normalize(parts));
        }

        return views;
    }

    /// <summary>Backends differ on whether <c>%2F</c> separates segments, and on whether <c>;x</c> is part of one.</summary>
    private static string[][] UsualParses(string rawPath)
    {
        var decoded = Uri.UnescapeDataString(rawPath);
        var decodedThenSplit = decoded.Split('/');
        if (!decoded.Contains(';') && !rawPath.Contains("%2f", StringComparison.OrdinalIgnoreCase))
        {
            return [decodedThenSplit];
        }

        // Servlet containers drop parameters before they decode, and others after.
        var splitThenDecoded = Decode(rawPath.Split('/'));
        var strippedThenDecoded = Decode(StripParameters(rawPath.Split('/')));
        return
        [
            decodedThenSplit,
            splitThenDecoded,
            StripParameters(decodedThenSplit),
            StripParameters(splitThenDecoded),
            strippedThenDecoded,
            string.Join('/', strippedThenDecoded).Split('/'),
        ];
    }

    /// <summary>A layer that passes on a decoded path makes the next one decode it again, and cut it at a <c>?</c> or <c>#</c>.</summary>
    private static IEnumerable<string[]> ParsesAfterExtraDecoding(string rawPath)
    {
        var path = rawPath;
        for (var decodings = 1; decodings < MaxDecodings && path.Contains('%'); decodings++)
        {
            path = Uri.UnescapeDataString(path);
            if (!path.AsSpan().ContainsAny("%?#\0\\"))
            {
                yield break;
            }

            var end = path.AsSpan().IndexOfAny('?', '#', '\0');
            string[] variants = end < 0 ? [path] : [path, path[..end]];
            foreach (var variant in variants)
            {
                yield return Decode(variant.Split('/'));
                yield return Uri.UnescapeDataString(variant).Split('/', '\\');
            }
        }
    }

    /// <summary>Some servers trim each segment, map full-width forms to ASCII, and then resolve dot segments.</summary>
    private static BackendView Normalize(string[] parts)
    {
        var trimmed = parts.SelectMany(part => FullWidthToAscii(part).Split('/')).Select(Trim).ToArray();
        return new BackendView([.. DotSegments.Resolve(trimmed)], HasTrailingSlash: parts[^1].Length == 0)
        {
            IsUnusual = true,
            HasTraversal = trimmed.Contains(".."),
        };
    }

    // Spring trims spaces, and Windows ignores trailing dots.
    private static string Trim(string part)
    {
        var trimmed = StripParameters(part).Trim();
        var withoutDots = trimmed.TrimEnd('.');
        return withoutDots.Length > 0 ? withoutDots : trimmed;
    }

    private static string FullWidthToAscii(string part)
    {
        if (Ascii.IsValid(part))
        {
            return part;
        }

        const int Offset = '\uFF01' - '!';
        return string.Concat(part.Select(character => character is >= '\uFF01' and <= '\uFF5E' ? (char)(character - Offset) : character));
    }

    private static void AddIfNew(List<BackendView> views, BackendView view)
    {
        if (!views.Exists(known => known.HasTrailingSlash == view.HasTrailingSlash && known.Segments.SequenceEqual(view.Segments)))
        {
            views.Add(view);
        }
    }

    private static BackendView ToView(string[] parts) =>
        new(Array.FindAll(parts, part => part.Length > 0), HasTrailingSlash: parts[^1].Length == 0);

    private static string[] Decode(string[] parts) => Array.ConvertAll(parts, Uri.UnescapeDataString);

    private static string[] StripParameters(string[] parts) => Array.ConvertAll(parts, StripParameters);

    private static string StripParameters(string part) => part.Contains(';') ? part[..part.IndexOf(';')] : part;
}

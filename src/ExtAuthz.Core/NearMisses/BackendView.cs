using System.Text;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Core.NearMisses;

/// <summary>One way in which a lenient backend may read a path.</summary>
internal readonly record struct BackendView(string[] Segments, bool EndsInSlash)
{
    /// <summary>Backends differ on whether <c>%2F</c> separates segments, and on whether <c>;x</c> is part of one.</summary>
    public static BackendView[] AllOf(string rawPath)
    {
        var decoded = Uri.UnescapeDataString(rawPath);
        var split = decoded.Split('/');
        if (!decoded.Contains(';') && !rawPath.Contains("%2f", StringComparison.OrdinalIgnoreCase))
        {
            return [From(split)];
        }

        // Servlet containers drop parameters before they decode, and others after.
        var whole = Array.ConvertAll(rawPath.Split('/'), Uri.UnescapeDataString);
        var bare = Array.ConvertAll(WithoutParameters(rawPath.Split('/')), Uri.UnescapeDataString);
        string[][] readings = [split, whole, WithoutParameters(split), WithoutParameters(whole), bare, string.Join('/', bare).Split('/')];
        return Array.ConvertAll(readings, From);
    }

    /// <summary>Four letters outside ASCII turn into ASCII ones when some runtimes change their case.</summary>
    public string[] Folded()
    {
        foreach (var segment in Segments)
        {
            if (!Ascii.IsValid(segment))
            {
                return Array.ConvertAll(Segments, Fold);
            }
        }

        return Segments;
    }

    /// <summary>The trie has compared literals without case, and has not looked into partial segments.</summary>
    public bool Fits(PathPattern pattern, bool ignoreCase)
    {
        for (var i = 0; i < pattern.Segments.Length; i++)
        {
            var (kind, text) = pattern.Segments[i];
            var fits = kind switch
            {
                SegmentKind.Literal => ignoreCase || text == Segments[i],
                SegmentKind.Partial when ignoreCase => Wildcard.IsMatch(text.ToUpperInvariant(), Fold(Segments[i]).ToUpperInvariant()),
                SegmentKind.Partial => Wildcard.IsMatch(text, Segments[i]),
                _ => true,
            };
            if (!fits)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Even a backend that minds case and a final slash would take this path for the pattern.</summary>
    public bool FitsToTheLetter(PathPattern pattern) => Fits(pattern, ignoreCase: false)
        && (pattern.Kind == PatternKind.Full ? EndsInSlash == pattern.HasTrailingSlash || Segments.Length == 0 : !NeedsSlash(pattern));

    /// <summary>The pattern is greedy, and fits only once a final slash is added.</summary>
    public bool NeedsSlash(PathPattern pattern) =>
        pattern.Kind == PatternKind.Greedy && !EndsInSlash && pattern.Segments.Length == Segments.Length;

    public static string Fold(string segment) =>
        segment.Replace('\u017F', 's').Replace('\u212A', 'k').Replace('\u0130', 'i').Replace('\u0131', 'i');

    private static BackendView From(string[] parts) => new(Array.FindAll(parts, part => part.Length > 0), parts[^1].Length == 0);

    private static string[] WithoutParameters(string[] parts) => Array.ConvertAll(parts, part => part.Split(';')[0]);
}

namespace ExtAuthz.Core.Paths;

/// <summary>Says whether some request matches both of two patterns, ignoring case and a trailing slash.</summary>
internal static class PatternOverlap
{
    public static bool Exists(PathPattern first, PathPattern second) =>
        MethodsAndLengthsAgree(first, second) && first.Segments.Zip(second.Segments, SegmentsAgree).All(agree => agree);

    public static bool MethodsAndLengthsAgree(PathPattern first, PathPattern second)
    {
        var shareAMethod = first.Takes(second.Method) || second.Takes(first.Method);
        return shareAMethod && IsLongEnough(first, second) && IsLongEnough(second, first);
    }

    private static bool IsLongEnough(PathPattern pattern, PathPattern other) =>
        !pattern.IsFull || pattern.Segments.Length >= other.Segments.Length;

    private static bool SegmentsAgree(Segment first, Segment second) =>
        !first.IsLiteral || !second.IsLiteral || first.Text.Equals(second.Text, StringComparison.OrdinalIgnoreCase);
}

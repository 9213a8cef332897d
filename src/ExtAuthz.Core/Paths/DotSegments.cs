namespace ExtAuthz.Core.Paths;

internal static class DotSegments
{
    /// <summary>Drops empty and <c>.</c> segments. Each <c>..</c> drops the segment before it.</summary>
    public static List<string> Resolve(IEnumerable<string> segments)
    {
        List<string> resolved = [];
        foreach (var segment in segments)
        {
            if (segment is not ("" or "." or ".."))
            {
                resolved.Add(segment);
            }
            else if (segment == ".." && resolved.Count > 0)
            {
                resolved.RemoveAt(resolved.Count - 1);
            }
        }

        return resolved;
    }
}

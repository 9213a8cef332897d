namespace ExtAuthz.Core.NearMisses;

/// <summary>Lists the ways in which backends parse a path.</summary>
internal static class BackendViews
{
    /// <summary>True if every backend splits this path into the router's segments.</summary>
    public static bool IsUnambiguous(string rawPath) => !rawPath.AsSpan().ContainsAny('%', ';') && !rawPath.Contains("//");

    /// <summary>Backends differ on whether <c>%2F</c> separates segments, and on whether <c>;x</c> is part of one.</summary>
    public static BackendView[] Of(string rawPath)
    {
        var decoded = Uri.UnescapeDataString(rawPath);
        var decodedThenSplit = decoded.Split('/');
        if (!decoded.Contains(';') && !rawPath.Contains("%2f", StringComparison.OrdinalIgnoreCase))
        {
            return [ToView(decodedThenSplit)];
        }

        // Servlet containers drop parameters before they decode, and others after.
        var splitThenDecoded = Decode(rawPath.Split('/'));
        var strippedThenDecoded = Decode(StripParameters(rawPath.Split('/')));
        return
        [
            ToView(decodedThenSplit),
            ToView(splitThenDecoded),
            ToView(StripParameters(decodedThenSplit)),
            ToView(StripParameters(splitThenDecoded)),
            ToView(strippedThenDecoded),
            ToView(string.Join('/', strippedThenDecoded).Split('/')),
        ];
    }

    private static BackendView ToView(string[] parts) =>
        new(Array.FindAll(parts, part => part.Length > 0), HasTrailingSlash: parts[^1].Length == 0);

    private static string[] Decode(string[] parts) => Array.ConvertAll(parts, Uri.UnescapeDataString);

    private static string[] StripParameters(string[] parts) => Array.ConvertAll(parts, part => part.Split(';', 2)[0]);
}

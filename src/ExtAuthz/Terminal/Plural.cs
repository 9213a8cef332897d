namespace ExtAuthz.Terminal;

internal static class Plural
{
    /// <summary><c>1 route</c>, <c>2 routes</c>.</summary>
    public static string Of(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";
}

namespace ExtAuthz.Core.NearMisses;

internal static class CaseFolding
{
    /// <summary>Replaces the four non-ASCII letters that some runtimes turn into ASCII when they change case.</summary>
    public static string ToAscii(string text) => text
        .Replace('\u017F', 's')
        .Replace('\u212A', 'k')
        .Replace('\u0130', 'i')
        .Replace('\u0131', 'i');
}

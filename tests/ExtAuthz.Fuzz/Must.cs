using ExtAuthz.Core.Documents;

namespace ExtAuthz.Fuzz;

internal static class Must
{
    public static void Hold(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InvalidOperationException(otherwise);
        }
    }

    /// <summary>Each has a place, a cause and a fix, on one line.</summary>
    public static void BeClear(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            var isWhole = diagnostic is { Position: { Line: > 0, Column: > 0 }, What.Length: > 0, Fix.Length: > 0 };
            Hold(isWhole && !$"{diagnostic}".Any(char.IsControl), $"unclear error: {diagnostic}");
        }
    }
}

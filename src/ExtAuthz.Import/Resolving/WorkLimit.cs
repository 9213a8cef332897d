namespace ExtAuthz.Import.Resolving;

/// <summary>Bounds the work of resolving a file. Loops, functions and includes let a small file expand without end.</summary>
internal sealed class WorkLimit
{
    public const int MaxSteps = 3_000_000;
    public const int MaxTextLength = 1_000_000;

    private const int CharactersPerStep = 50;
    private const int MaxNesting = 2 * Document.MaxDepth;

    private Position? _exceededAt;
    private long _steps;

    public static void CheckTextLength(Position position, long length)
    {
        if (length > MaxTextLength)
        {
            throw new DocumentException(position, $"this produces a value of more than {MaxTextLength} characters", "shorten it");
        }
    }

    /// <param name="position">Where the error is reported.</param>
    /// <param name="depth">How many are being resolved already.</param>
    /// <param name="what">Their name, in the plural.</param>
    public static void CheckNesting(Position position, int depth, string what)
    {
        if (depth >= MaxNesting)
        {
            throw new DocumentException(position, $"{what} form a cycle, or a chain of more than {MaxNesting}", "break it");
        }
    }

    public void Spend(Position position, long steps = 1)
    {
        _steps += steps;
        if (_steps <= MaxSteps)
        {
            return;
        }

        // Later errors reuse the first position, so that the report lists this one once.
        _exceededAt ??= position;
        throw new DocumentException(_exceededAt.Value, $"the file takes more than {MaxSteps} steps to resolve", "simplify or split it");
    }

    public void SpendOnText(Position position, long length) => Spend(position, length / CharactersPerStep);
}

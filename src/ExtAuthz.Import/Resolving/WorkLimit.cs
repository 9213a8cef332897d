namespace ExtAuthz.Import.Resolving;

/// <summary>Bounds the work of resolving a file. Loops, functions and includes let a small file expand without end.</summary>
internal sealed class WorkLimit
{
    public const int MaxSteps = 3_000_000;
    public const int MaxTextLength = 1_000_000;

    private const int CharactersPerStep = 50;
    private const int MaxNesting = 2 * Document.MaxDepth;
    private const int MaxNestedStacks = 1_000;

    private Position? _exceededAt;
    private int _nesting;
    private int _nestedStacks;
    private long _steps;

    public static void CheckTextLength(Position position, long length)
    {
        if (length > MaxTextLength)
        {
            throw new DocumentException(position, $"this produces a value of more than {MaxTextLength} characters", "shorten it");
        }
    }

    /// <summary>Runs one level of a recursion, and bounds its depth.</summary>
    /// <param name="position">Where the error is reported.</param>
    /// <param name="what">What is being resolved, in the plural.</param>
    /// <param name="resolve">The work of this level.</param>
    public T Nest<T>(Position position, string what, Func<T> resolve)
    {
        if (_nesting >= MaxNesting)
        {
            throw new DocumentException(position, $"{what} form a cycle, or a chain of more than {MaxNesting}", "break it");
        }

        _nesting++;
        try
        {
            return resolve();
        }
        finally
        {
            _nesting--;
        }
    }

    public void CountNestedStack(Position position)
    {
        _nestedStacks++;
        if (_nestedStacks > MaxNestedStacks)
        {
            throw new DocumentException(position, $"the template has more than {MaxNestedStacks} nested stacks", "import one of them");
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

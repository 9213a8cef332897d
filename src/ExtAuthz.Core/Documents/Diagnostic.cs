namespace ExtAuthz.Core.Documents;

/// <summary>Line and column count from 1.</summary>
internal readonly record struct Position(string File, int Line, int Column)
{
    public override string ToString() => $"{File}:{Line}:{Column}";
}

/// <summary>What is wrong in a user's file, where, and how to put it right.</summary>
internal sealed record Diagnostic(Position Position, string What, string Fix, bool IsWarning = false)
{
    public static Diagnostic Warning(Position position, string what, string fix) => new(position, what, fix, IsWarning: true);

    public override string ToString() => SafeText.OneLine($"{Position}: {(IsWarning ? "warning: " : "")}{What}; {Fix}");
}

/// <summary>A file cannot be read any further.</summary>
internal sealed class DocumentException(Diagnostic diagnostic) : Exception(diagnostic.ToString())
{
    public DocumentException(Position position, string what, string fix)
        : this(new Diagnostic(position, what, fix))
    {
    }

    public Diagnostic Diagnostic { get; } = diagnostic;
}

namespace ExtAuthz.Import.Reporting;

/// <summary>Collects the errors that stop an import, and notes on what it left out or changed.</summary>
internal sealed class ImportReport
{
    public const int MaxErrors = 50;

    // Counted apart from errors: one broken authorizer gives one error, but fails every route that uses it.
    private const int MaxFailures = 1_000;

    private readonly List<Diagnostic> _errors = [];
    private readonly OrderedDictionary<string, HashSet<Position>> _positionsByNote = [];
    private int _failures;

    public IReadOnlyList<Diagnostic> Errors => _errors;

    /// <summary>The parameters that took their default, each with the value to display.</summary>
    public OrderedDictionary<string, string> DefaultedParameters { get; } = [];

    /// <summary>Each note once, at its first position, in file order.</summary>
    public IEnumerable<string> Notes => _positionsByNote
        .Select(note => new GroupedNote(note.Key, note.Value.MinBy(position => position.Line), note.Value.Count))
        .OrderBy(note => note.FirstPosition.File, StringComparer.Ordinal)
        .ThenBy(note => note.FirstPosition.Line)
        .Select(Format);

    public void AddNote(Position position, string text)
    {
        _positionsByNote.TryAdd(text, []);
        _positionsByNote[text].Add(position);
    }

    public void AddError(Diagnostic error)
    {
        if (_errors.Count < MaxErrors && !_errors.Contains(error))
        {
            _errors.Add(error);
        }
    }

    /// <summary>Records an error and continues, so that one run shows them all. After any error, no config is written.</summary>
    public void CatchErrors(Action read)
    {
        try
        {
            read();
        }
        catch (DocumentException error) when (_errors.Count < MaxErrors - 1 && _failures < MaxFailures)
        {
            _failures++;
            AddError(error.Diagnostic);
        }
    }

    /// <summary>For a setting that the config can do without: an error becomes a note. Returns false if there was one.</summary>
    /// <param name="consequence">Starts the note.</param>
    /// <param name="read">Reads the setting.</param>
    public bool NoteErrors(string consequence, Action read)
    {
        try
        {
            read();
            return true;
        }
        catch (DocumentException error)
        {
            AddNote(error.Diagnostic.Position, $"{consequence}: {error.Diagnostic.What}; {error.Diagnostic.Fix}");
            return false;
        }
    }

    private static string Format(GroupedNote note)
    {
        var others = note.Count > 1 ? $" (and {note.Count - 1} more)" : "";
        return SafeText.OneLine($"{note.FirstPosition}: {note.Text}{others}");
    }

    private sealed record GroupedNote(string Text, Position FirstPosition, int Count);
}

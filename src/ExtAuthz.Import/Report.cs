namespace ExtAuthz.Import;

/// <summary>Gathers what stops an import, and what it leaves out or changes.</summary>
internal sealed class Report
{
    public const int MaxErrors = 50;

    // One fault, such as a broken authorizer, fails every route that meets it.
    private const int MaxFailures = 1_000;

    private readonly List<Diagnostic> _errors = [];
    private readonly OrderedDictionary<string, HashSet<Position>> _notes = [];
    private int _failures;

    public IReadOnlyList<Diagnostic> Errors => _errors;

    /// <summary>The parameters that took their defaults, each with the value to show.</summary>
    public OrderedDictionary<string, string> Defaults { get; } = [];

    /// <summary>Each note once, at its first place.</summary>
    public IEnumerable<string> Notes => _notes
        .Select(note => (Text: note.Key, First: note.Value.MinBy(place => place.Line), More: note.Value.Count - 1))
        .OrderBy(note => note.First.File, StringComparer.Ordinal).ThenBy(note => note.First.Line)
        .Select(note => SafeText.OneLine($"{note.First}: {note.Text}{(note.More > 0 ? $" (and {note.More} more)" : "")}"));

    public void Note(Position position, string text)
    {
        _notes.TryAdd(text, []);
        _notes[text].Add(position);
    }

    public void Error(Diagnostic error)
    {
        if (_errors.Count < MaxErrors && !_errors.Contains(error))
        {
            _errors.Add(error);
        }
    }

    /// <summary>Goes on after an error, so that one run shows them all. No config is written once there is one.</summary>
    public void Try(Action read)
    {
        try
        {
            read();
        }
        catch (DocumentException error) when (_errors.Count < MaxErrors - 1 && _failures++ < MaxFailures)
        {
            Error(error.Diagnostic);
        }
    }
}

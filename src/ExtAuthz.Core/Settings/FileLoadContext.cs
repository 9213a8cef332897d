using System.Security.Cryptography;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Settings;

/// <summary>One load of a user's file: the other files that it names, and every error and warning.</summary>
internal sealed class FileLoadContext
{
    // Each suggestion compares a word with all known ones, so a file full of errors gets only this many.
    private const int MaxSuggestions = 20;

    private readonly string _file;
    private readonly Func<string, byte[]> _read;
    private readonly Dictionary<string, string> _texts = [];
    private readonly Dictionary<(Type, string), object?> _shared = [];
    private int _suggestions;

    public FileLoadContext(string file, Func<string, string?> environment, Func<string, byte[]>? read = null)
    {
        _file = file;
        _read = read ?? FileReader.Read;
        Placeholders = new PlaceholderFiller(this, environment);
    }

    public PlaceholderFiller Placeholders { get; }

    public List<Diagnostic> Diagnostics { get; } = [];

    /// <summary>Variables and files that are missing. Some commands can do without them.</summary>
    public List<Diagnostic> Unresolved { get; } = [];

    /// <summary>Every file that was opened, with the <see cref="Digest"/> of what was read, or null if it could not be.</summary>
    public Dictionary<string, string?> Files { get; } = [];

    public static string Digest(Stream content) => Convert.ToHexString(SHA256.HashData(content));

    /// <exception cref="DocumentException">The file cannot be read as text.</exception>
    public string Open(string path)
    {
        // Listed before it is read, so that a missing file is watched too.
        Files[path] = null;
        var content = _read(path);
        Files[path] = Digest(new MemoryStream(content));
        return TextFile.Decode(content, path);
    }

    /// <summary>Reads a file that a setting names, once however many do. Relative paths start at the file being loaded.</summary>
    public string? OpenNamed(string path, Position namedAt)
    {
        try
        {
            var fullPath = Path.Combine(Path.GetDirectoryName(_file) ?? "", path);
            if (!_texts.TryGetValue(fullPath, out var text))
            {
                text = Open(fullPath);
                _texts[fullPath] = text;
            }

            return text;
        }
        catch (DocumentException error)
        {
            Unresolved.Add(error.Diagnostic with { Position = namedAt, What = $"{SafeText.Quote(path)}: {error.Diagnostic.What}" });
            return null;
        }
    }

    /// <summary>Builds a value once for each key, however many places of the file need it.</summary>
    public T Share<T>(string key, Func<T> build)
    {
        if (!_shared.TryGetValue((typeof(T), key), out var value))
        {
            value = build();
            _shared[(typeof(T), key)] = value;
        }

        return (T)value!;
    }

    /// <summary>The fix for a name that is not among the known ones.</summary>
    public string Suggest(string name, IReadOnlyCollection<string> known, string whenNone)
    {
        _suggestions++;
        return _suggestions <= MaxSuggestions ? Spelling.Suggest(name, known, whenNone) : Spelling.ListKnown(known, whenNone);
    }
}

using System.Security.Cryptography;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Settings;

/// <summary>One pass over a user's file: what it drew from outside, and all that was wrong with it.</summary>
internal sealed class FileLoadContext(string file, Func<string, string?> environment, Func<string, byte[]>? read = null)
{
    // A shorter value is hardly a secret, and may well be a word of the message.
    private const int ShortestSecret = 8;

    private readonly Dictionary<string, string> _texts = [];
    private readonly Dictionary<string, string> _placeholderOf = [];

    public List<Diagnostic> Diagnostics { get; } = [];

    /// <summary>Variables and files that are not there. Some commands can do without them.</summary>
    public List<Diagnostic> Unresolved { get; } = [];

    /// <summary>Every file that was opened, with the <see cref="Digest"/> of what was read, or null if it could not be.</summary>
    public Dictionary<string, string?> Files { get; } = [];

    public static string Digest(Stream content) => Convert.ToHexString(SHA256.HashData(content));

    /// <exception cref="DocumentException">The file cannot be read as text.</exception>
    public string Open(string path)
    {
        if (!_texts.TryGetValue(path, out var text))
        {
            Files[path] = null;
            var content = (read ?? TextFile.ReadBytes)(path);
            Files[path] = Digest(new MemoryStream(content));
            text = _texts[path] = TextFile.Decode(content, path);
        }

        return text;
    }

    /// <summary>Reads a file that a setting names. Relative paths start at the file being read.</summary>
    public string? OpenNamed(string path, Position namedAt)
    {
        try
        {
            return Open(Path.Combine(Path.GetDirectoryName(file) ?? "", path));
        }
        catch (DocumentException error)
        {
            Unresolved.Add(error.Diagnostic with { Position = namedAt, What = $"{SafeText.Quote(path)}: {error.Diagnostic.What}" });
            return null;
        }
    }

    /// <summary>Fills in placeholders. One that has no value stays as it was written.</summary>
    public (string Text, bool IsComplete) Fill(ScalarNode node, bool forTemplate)
    {
        if (!node.Text.Contains("${"))
        {
            return (node.Text, true);
        }

        var isComplete = true;
        var text = Placeholders.Fill(
            node.Text,
            (kind, name) =>
            {
                var value = Resolve(kind, name, node.Position);
                isComplete &= value is not null;
                var placeholder = $"${{{kind}:{name}}}";
                if (value is { Length: >= ShortestSecret })
                {
                    _placeholderOf[SafeText.OneLine(value)] = placeholder;
                }

                return value ?? placeholder;
            },
            forTemplate);
        return (text, isComplete);
    }

    /// <summary>Puts the placeholders back into a message that quotes their values.</summary>
    public Diagnostic WithoutSecrets(Diagnostic diagnostic) =>
        diagnostic with { What = _placeholderOf.Aggregate(diagnostic.What, (text, pair) => text.Replace(pair.Key, pair.Value)) };

    private string? Resolve(string kind, string? name, Position position)
    {
        if (string.IsNullOrEmpty(name))
        {
            Diagnostics.Add(new Diagnostic(position, $"`${{{kind}:` has no name or no closing brace", $"write `${{{kind}:NAME}}`"));
            return null;
        }

        // Editors and `echo` end a file with line breaks, and on Windows a space, that are no part of the secret.
        var value = kind == "file" ? OpenNamed(name, position)?.TrimEnd('\n', ' ', '\t') : environment(name);
        if (value is null && kind == "env")
        {
            Unresolved.Add(new Diagnostic(position, $"the environment variable {SafeText.Quote(name)} is not set", "set it"));
        }

        return value;
    }
}

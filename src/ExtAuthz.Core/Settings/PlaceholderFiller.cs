using System.Buffers;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Settings;

/// <summary>Fills in one file's <c>${env:NAME}</c> and <c>${file:PATH}</c>, and keeps their values out of messages.</summary>
internal sealed class PlaceholderFiller(FileLoadContext load, Func<string, string?> environment)
{
    // A shorter value is hardly a secret, and may well be a word of the message.
    private const int ShortestSecret = 8;

    // Messages shorten what they quote, so the start of a value is enough to find it.
    private const int SecretPrefixLength = 64;

    // Split at its slashes, a URL starts with its scheme, an empty part and its host.
    private const int PartsBeforePath = 3;

    // No valid URL has this character.
    private const char EmptyMark = '\0';

    private readonly Dictionary<(string Written, bool ForTemplate), FilledText> _filled = [];
    private readonly Dictionary<string, (string Value, string Placeholder)> _secretsByPrefix = [];
    private SearchValues<string>? _secretPrefixes;

    /// <param name="node">The value as written.</param>
    /// <param name="forTemplate">The result is parsed for expressions next.</param>
    public FilledText Fill(ScalarNode node, bool forTemplate)
    {
        if (!node.Text.Contains("${"))
        {
            return new FilledText(node.Text);
        }

        if (_filled.TryGetValue((node.Text, forTemplate), out var known))
        {
            return known;
        }

        var filled = FillNew(node, forTemplate);

        // One that is missing is looked up again, so that it is reported in every place.
        if (filled.IsComplete)
        {
            _filled[(node.Text, forTemplate)] = filled;
        }

        return filled;
    }

    /// <summary>True if a whole segment of this URL's path is made of empty placeholders.</summary>
    public bool LeavesPathSegmentEmpty(ScalarNode url)
    {
        if (Fill(url, forTemplate: false) is not { IsComplete: true, Flaw: not null })
        {
            return false;
        }

        var marked = Placeholders.Fill(url.Text, ValueOrMark, forTemplate: false);
        var pathSegments = marked.Split('/').Skip(PartsBeforePath);
        return pathSegments.Any(segment => segment.Length > 0 && segment.All(character => character == EmptyMark));

        string ValueOrMark(string kind, string? name) =>
            Resolve(kind, name, url.Position) is { Length: > 0 } value ? value : EmptyMark.ToString();
    }

    /// <summary>Puts the placeholders back into a message that quotes their values.</summary>
    public Diagnostic WithoutSecrets(Diagnostic diagnostic)
    {
        _secretPrefixes ??= SearchValues.Create([.. _secretsByPrefix.Keys], StringComparison.Ordinal);
        var what = diagnostic.What;
        var at = what.AsSpan().IndexOfAny(_secretPrefixes);
        while (at >= 0)
        {
            var (value, placeholder) = FindSecret(what.AsSpan(at));
            var end = at + what.AsSpan(at).CommonPrefixLength(value);
            what = string.Concat(what.AsSpan(0, at), placeholder, what.AsSpan(end));

            var searchFrom = at + placeholder.Length;
            var next = what.AsSpan(searchFrom).IndexOfAny(_secretPrefixes);
            at = next < 0 ? -1 : searchFrom + next;
        }

        return diagnostic with { What = what };
    }

    private (string Value, string Placeholder) FindSecret(ReadOnlySpan<char> text)
    {
        var length = Math.Min(text.Length, SecretPrefixLength);
        while (!_secretsByPrefix.ContainsKey(text[..length].ToString()))
        {
            length--;
        }

        return _secretsByPrefix[text[..length].ToString()];
    }

    private FilledText FillNew(ScalarNode node, bool forTemplate)
    {
        var isComplete = true;
        PlaceholderFlaw? flaw = null;
        var text = Placeholders.Fill(node.Text, ValueOf, forTemplate);
        return new FilledText(text, isComplete, flaw);

        string ValueOf(string kind, string? name)
        {
            var placeholder = $"${{{kind}:{name}}}";
            if (Resolve(kind, name, node.Position) is not { } value)
            {
                isComplete = false;
                return placeholder;
            }

            flaw ??= PlaceholderFlaw.InValue(placeholder, value) ?? PlaceholderFlaw.InLookup(placeholder, value);
            RememberSecret(value, placeholder);
            return value;
        }
    }

    private void RememberSecret(string value, string placeholder)
    {
        if (value.Length >= ShortestSecret)
        {
            var asShown = SafeText.OneLine(value);
            _secretsByPrefix[asShown[..Math.Min(asShown.Length, SecretPrefixLength)]] = (asShown, placeholder);
            _secretPrefixes = null;
        }
    }

    private string? Resolve(string kind, string? name, Position position)
    {
        if (string.IsNullOrEmpty(name))
        {
            load.Diagnostics.Add(new Diagnostic(position, $"`${{{kind}:` has no name or no closing brace", $"write `${{{kind}:NAME}}`"));
            return null;
        }

        if (kind == "file")
        {
            // Editors and `echo` end a file with line breaks, and on Windows a space, that are no part of the secret.
            return load.OpenNamed(name, position)?.TrimEnd('\n', ' ', '\t');
        }

        var value = environment(name);
        if (value is null)
        {
            load.Unresolved.Add(DescribeUnset(name, position));
        }

        return value;
    }

    private static Diagnostic DescribeUnset(string name, Position position)
    {
        // What follows the name may be a default secret, so it is not quoted.
        var end = name.AsSpan().IndexOfAny(":,|=?");
        if (end > 0)
        {
            var bareName = SafeText.OneLine(name[..end].Trim());
            return new Diagnostic(position, "a placeholder takes no default value", $"write `${{env:{bareName}}}`, and set the variable");
        }

        var fix = name == name.Trim() ? "set it" : "remove the spaces around its name";
        return new Diagnostic(position, $"the environment variable {SafeText.Quote(name)} is not set", fix);
    }
}

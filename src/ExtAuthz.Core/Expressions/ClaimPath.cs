using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Expressions;

/// <summary>The way to a member of a JSON object: <c>.a.b</c>, or <c>['any.name']</c> at any depth.</summary>
internal sealed class ClaimPath
{
    private readonly string[] _names;

    // Dots are common in claim names, so the whole text is first tried as one name.
    private readonly string? _wholeName;

    private ClaimPath(string[] names, string? wholeName) => (_names, _wholeName) = (names, wholeName);

    /// <summary>OAuth writes a list of scopes as one string with spaces.</summary>
    public bool IsScope => _names is ["scope" or "scp"];

    /// <param name="text">Starts with a dot or a bracket.</param>
    /// <exception cref="SyntaxException">A bracket is not closed, or a name is empty.</exception>
    public static ClaimPath Parse(string text)
    {
        if (text is ['.', _, ..] && !text.Contains('['))
        {
            var parts = text[1..].Split('.');
            return new ClaimPath(parts, parts.Length > 1 ? text[1..] : null);
        }

        List<string> names = [];
        for (var rest = text.AsSpan(); !rest.IsEmpty;)
        {
            var (start, length, closer) = rest switch
            {
                ['.', .. var name] => (1, name.IndexOfAny('.', '[') is >= 0 and var end ? end : name.Length, 0),
                ['[', '\'' or '"', .. var name] => (2, name.IndexOf([rest[1], ']']), 2),
                _ => (0, 0, 0),
            };
            if (length <= 0)
            {
                throw new SyntaxException($"{SafeText.Quote(text)} does not name a claim", "write `.name` or `['name']` for each level");
            }

            names.Add(rest.Slice(start, length).ToString());
            rest = rest[(start + length + closer)..];
        }

        return new ClaimPath([.. names], null);
    }

    public Value In(Value root)
    {
        if (_wholeName is not null && root[_wholeName] is { IsMissing: false } whole)
        {
            return whole;
        }

        foreach (var name in _names)
        {
            root = root[name];
        }

        return root;
    }
}

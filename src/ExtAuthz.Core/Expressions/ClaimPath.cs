using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Core.Expressions;

/// <summary>The path to a member of a JSON object: <c>.a.b</c>, or <c>['any.name']</c> at any depth.</summary>
internal sealed class ClaimPath
{
    private readonly string[] _names;

    // Dots are common in claim names, so the whole text is first tried as one name.
    private readonly string? _wholeName;

    private ClaimPath(string[] names, string? wholeName)
    {
        _names = names;
        _wholeName = wholeName;
    }

    /// <summary>OAuth writes a list of scopes as one string with spaces.</summary>
    public bool IsScope => _names is ["scope" or "scp"];

    public string LastName => _names.LastOrDefault("");

    /// <param name="text">Starts with a dot or a bracket.</param>
    /// <exception cref="SyntaxException">A bracket is not closed, or a name is empty.</exception>
    public static ClaimPath Parse(string text)
    {
        if (text.Length > 1 && text[0] == '.' && !text.Contains('['))
        {
            var parts = text[1..].Split('.');
            return new ClaimPath(parts, wholeName: parts.Length > 1 ? text[1..] : null);
        }

        List<string> names = [];
        var rest = text.AsSpan();
        while (!rest.IsEmpty)
        {
            var name = rest[0] == '.' ? TakeDottedName(ref rest) : TakeBracketedName(ref rest);
            if (name.Length == 0)
            {
                throw new SyntaxException($"{SafeText.Quote(text)} does not name a claim", "write `.name` or `['name']` for each level");
            }

            names.Add(name);
        }

        return new ClaimPath([.. names], wholeName: null);
    }

    public Value In(Value root)
    {
        if (_wholeName is not null && root[_wholeName] is { IsMissing: false } whole)
        {
            return whole;
        }

        var value = root;
        foreach (var name in _names)
        {
            value = value[name];
        }

        return value;
    }

    private static string TakeDottedName(ref ReadOnlySpan<char> rest)
    {
        rest = rest[1..];
        var next = rest.IndexOfAny('.', '[');
        var name = next < 0 ? rest : rest[..next];
        rest = rest[name.Length..];
        return name.ToString();
    }

    /// <summary>Empty when the text is not <c>['name']</c> or <c>["name"]</c>.</summary>
    private static string TakeBracketedName(ref ReadOnlySpan<char> rest)
    {
        if (!rest.StartsWith("['") && !rest.StartsWith("[\""))
        {
            return "";
        }

        var quote = rest[1];
        var inside = rest[2..];
        var length = inside.IndexOf([quote, ']']);
        if (length < 0)
        {
            return "";
        }

        rest = inside[(length + 2)..];
        return inside[..length].ToString();
    }
}

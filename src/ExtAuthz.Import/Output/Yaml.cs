using System.Collections;

namespace ExtAuthz.Import.Output;

/// <summary>A value of the config being written.</summary>
internal abstract record Yaml;

internal sealed record Text(string Value) : Yaml;

/// <summary>Text that the loader parses for variables. Its literal dollar signs are already doubled.</summary>
internal sealed record Expression(string Value) : Yaml
{
    public static Expression Constant(string text) => new(text.Replace("$", "$$"));
}

/// <summary>A number, a boolean or null, which is written without quotes.</summary>
internal sealed record Literal(string Value) : Yaml
{
    public static Literal Null { get; } = new("null");

    public static Literal? Of(string? number) => number is null ? null : new(number);

    public static Literal Of(bool flag) => new(flag ? "true" : "false");
}

internal sealed record Sequence(IReadOnlyList<Yaml> Items) : Yaml
{
    public static Sequence Of(IEnumerable<string> texts) => new([.. texts.Select(text => new Text(text))]);

    public static Yaml OneOrMore(List<string> texts) => texts is [var only] ? new Text(only) : Of(texts.Distinct());
}

/// <summary>Adding an absent or empty value adds nothing.</summary>
internal sealed record Map : Yaml, IEnumerable<(string Key, Yaml Value)>
{
    private readonly List<(string Key, Yaml Value)> _fields = [];

    /// <summary>Where in the imported file it comes from, so that the loader's errors can point there.</summary>
    public Position? Origin { get; set; }

    public int Count => _fields.Count;

    public void Add(string key, string? text) => Add(key, text is null ? null : new Text(text));

    public void Add(string key, IReadOnlyCollection<string>? texts) => Add(key, texts is { Count: > 0 } ? Sequence.Of(texts) : null);

    public void Add(string key, Yaml? value)
    {
        if (value is not (null or Map { Count: 0 } or Sequence { Items.Count: 0 }))
        {
            Keep(key, value);
        }
    }

    public void Keep(string key, Yaml value) => _fields.Add((key, value));

    public Map From(Position origin)
    {
        Origin = origin;
        return this;
    }

    public IEnumerator<(string Key, Yaml Value)> GetEnumerator() => _fields.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

namespace ExtAuthz.Import.Yaml;

/// <summary>A value in the config that is being written.</summary>
internal abstract record YamlValue
{
    /// <summary>A single value counts as a list of one.</summary>
    public IReadOnlyList<YamlValue> AsItems() => this is YamlList list ? list.Items : [this];
}

internal sealed record YamlText(string Value) : YamlValue;

/// <summary>Text that the config loader parses for variables. Literal dollar signs are already doubled.</summary>
internal sealed record YamlExpression(string Value) : YamlValue
{
    public static YamlExpression Constant(string text) => new(text.Replace("$", "$$"));
}

/// <summary>A number, a boolean or null. It is written without quotes.</summary>
internal sealed record YamlLiteral(string Value) : YamlValue
{
    public static YamlLiteral Null { get; } = new("null");

    public static YamlLiteral True { get; } = new("true");

    public static YamlLiteral False { get; } = new("false");

    public static YamlLiteral? OfNumber(string? number) => number is null ? null : new(number);

    public static YamlLiteral OfMilliseconds(int milliseconds) =>
        new(milliseconds % 1000 == 0 ? $"{milliseconds / 1000}s" : $"{milliseconds}ms");

    /// <summary>Anything but digits is quoted, for the loader to reject.</summary>
    public static YamlValue OfStatus(string text) =>
        text.Length > 0 && text.All(char.IsAsciiDigit) ? new YamlLiteral(text) : new YamlText(text);
}

internal sealed record YamlList(IReadOnlyList<YamlValue> Items) : YamlValue
{
    public static YamlList Of(IEnumerable<string> texts) => new([.. texts.Select(text => new YamlText(text))]);

    public static YamlList OfConstants(IEnumerable<string> texts) => new([.. texts.Select(YamlExpression.Constant)]);

    /// <summary>A single value is written without brackets.</summary>
    public static YamlValue OneOrMore(List<string> texts) => texts.Count == 1 ? new YamlText(texts[0]) : Of(texts.Distinct());
}

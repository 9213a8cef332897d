namespace ExtAuthz.Core.Documents;

/// <summary>Reads YAML or JSON into nodes. Every failure is a <see cref="DocumentException"/>.</summary>
internal static class Document
{
    public const int MaxDepth = 100;

    public static Node Load(string path) => Parse(TextFile.Read(path), path);

    // JSON has its own reader, since YAML parsers trip over its tabs and long keys.
    public static Node Parse(string text, string file)
    {
        var start = text.AsSpan().TrimStart();
        var mayBeJson = start.StartsWith('{') || start.StartsWith('[');
        var json = mayBeJson ? JsonNodeReader.TryRead(text, file) : null;
        return json ?? YamlNodeReader.Read(text, file);
    }

    public static DocumentException TooDeep(Position position) =>
        new(position, $"the file nests deeper than {MaxDepth} levels", "flatten it");
}

using System.Text.Json.Nodes;

namespace ExtAuthz.Testing;

/// <summary>The frozen files of a released version, in <c>tests/releases</c>.</summary>
internal sealed class Release(string version)
{
    public static IEnumerable<string> Versions =>
        new DirectoryInfo(Repository.PathOf("tests/releases")).EnumerateDirectories().Select(folder => folder.Name);

    public string Folder { get; } = Repository.PathOf($"tests/releases/{version}");

    public JsonNode Names => Read("names.json");

    public JsonNode Recorded => Read("recorded.json");

    public static List<string> Strings(JsonNode? list) => [.. list!.AsArray().Select(item => (string)item!)];

    private JsonNode Read(string file) => JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, file)))!;
}

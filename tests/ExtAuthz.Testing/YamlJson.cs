using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Testing;

/// <summary>Reads YAML as Envoy and Kubernetes do, where an unquoted <c>no</c> or <c>8080</c> is not text. A repeated key throws.</summary>
internal static partial class YamlJson
{
    public static JsonNode Parse(string text) => Convert(Document.Parse(text, "yaml"))!;

    public static JsonNode Load(string pathInRepository) => Parse(Repository.Read(pathInRepository));

    /// <summary>The items of a list, and none for a list that is absent.</summary>
    public static IEnumerable<JsonNode> Items(this JsonNode? list) => list?.AsArray().OfType<JsonNode>() ?? [];

    public static JsonNode Named(this JsonNode? list, string name) => list.Items().Single(item => (string?)item["name"] == name);

    /// <summary>Follows <c>spec/containers/0/name</c> and the like, to null where the path ends early.</summary>
    public static JsonNode? At(this JsonNode? node, string path) =>
        path.Split('/').Aggregate(node, (parent, step) => int.TryParse(step, out var index) ? parent?[index] : parent?[step]);

    public static string? TextAt(this JsonNode? node, string path) => (string?)node.At(path);

    private static JsonNode? Convert(Node node) => node switch
    {
        MappingNode mapping => new JsonObject(mapping.Entries.Select(entry => KeyValuePair.Create(entry.Key.Text, Convert(entry.Value)))),
        SequenceNode sequence => new JsonArray([.. sequence.Items.Select(Convert)]),
        { IsNull: true } => null,
        ScalarNode { IsPlain: true, Text: var text } when Number().IsMatch(text) => JsonNode.Parse(text),
        ScalarNode { IsPlain: true, Text: var text } when Boolean().Match(text) is { Success: true } word => word.Groups["true"].Success,
        _ => ((ScalarNode)node).Text,
    };

    [GeneratedRegex(@"^-?(0|[1-9][0-9]*)(\.[0-9]+)?$")]
    private static partial Regex Number();

    [GeneratedRegex("^((?<true>y|yes|on|true)|n|no|off|false)$", RegexOptions.IgnoreCase)]
    private static partial Regex Boolean();
}

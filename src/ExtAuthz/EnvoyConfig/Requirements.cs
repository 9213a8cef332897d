using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.EnvoyConfig;

/// <summary>Finds what keeps a valid config from giving an Envoy that works.</summary>
internal static class Requirements
{
    public static List<Diagnostic> Unmet(LoadedConfig loaded, int port)
    {
        var (root, integrations) = (loaded.Root!, loaded.Config!.Integrations);
        if (integrations.Count == 0)
        {
            return [new Diagnostic(root.Position, "the file has no `integrations`, so Envoy has no backend", "add one, with its `url`")];
        }

        // The loader puts a default in place of a value that is not there, and that must not end up in Envoy's config.
        var needed = ValuesForEnvoy(root).Select(node => node?.Position).ToHashSet();
        return
        [
            .. loaded.Unresolved.Where(missing => needed.Contains(missing.Position)),
            .. integrations.Where(each => HostAndPort.Of(each.Url).IsEnvoyItself(port)).Select(each => new Diagnostic(
                each.Position,
                $"integration {SafeText.Quote(each.Name)} is at port {port}, where Envoy itself would listen",
                "move it, or choose another --port")),
        ];
    }

    private static IEnumerable<Node?> ValuesForEnvoy(Node root) =>
    [
        .. Entries(At(root, "integrations")).SelectMany(each => Entries(each.Value).Select(setting => setting.Value).Append(each.Key)),
        .. Entries(At(root, "authorizers")).SelectMany(each => new[] { At(each.Value, "timeout"), At(each.Value, "maxBodyBytes") }),
        At(root, "defaults", "integration"),
        At(root, "routes", "$default", "integration"),
    ];

    private static Node? At(Node? node, params string[] keys) => keys.Aggregate(node, (parent, key) => (parent as MappingNode)?[key]);

    private static IReadOnlyList<Entry> Entries(Node? node) => (node as MappingNode)?.Entries ?? [];
}

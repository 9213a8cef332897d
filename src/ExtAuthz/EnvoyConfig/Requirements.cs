using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.EnvoyConfig;

/// <summary>Finds the reasons why a valid config would give an Envoy that does not work.</summary>
internal static class Requirements
{
    public static List<Diagnostic> FindUnmet(LoadedConfig loaded, EnvoyOptions options) =>
        [.. CheckHasIntegrations(loaded), .. CheckValuesAreResolved(loaded), .. CheckForLoops(loaded, options)];

    public static IEnumerable<Diagnostic> CheckHasIntegrations(LoadedConfig loaded)
    {
        if (loaded.Config!.Integrations.Count == 0)
        {
            yield return new Diagnostic(
                loaded.Root!.Position, "the file has no `integrations`, so Envoy has no backend", "add one, with its `url`");
        }
    }

    // The loader puts a default in place of a missing variable or file, and that default must not end up in Envoy's config.
    private static IEnumerable<Diagnostic> CheckValuesAreResolved(LoadedConfig loaded)
    {
        var neededPositions = ValuesThatEnvoyNeeds(loaded.Root!).Select(node => node?.Position).ToHashSet();
        return loaded.Unresolved.Where(missing => neededPositions.Contains(missing.Position));
    }

    private static IEnumerable<Diagnostic> CheckForLoops(LoadedConfig loaded, EnvoyOptions options)
    {
        foreach (var integration in loaded.Config!.HttpIntegrations)
        {
            if (options.IsEnvoyItself(Backend.From(integration).Address))
            {
                yield return new Diagnostic(
                    integration.Position,
                    $"integration {SafeText.Quote(integration.Name)} is at port {options.Port}, where Envoy itself would listen",
                    "move it, or choose another --port");
            }
        }
    }

    private static IEnumerable<Node?> ValuesThatEnvoyNeeds(Node root)
    {
        foreach (var integration in root.FindEntries("integrations"))
        {
            yield return integration.Key;
            if (integration.Value.Find("type") is ScalarNode type && type.Text.ToLowerInvariant() is "lambda" or "mock")
            {
                // Only the service reads their settings.
                continue;
            }

            foreach (var setting in integration.Value.FindEntries())
            {
                yield return setting.Value;
            }
        }

        foreach (var authorizer in root.FindEntries("authorizers"))
        {
            yield return authorizer.Value.Find("timeout");
            yield return authorizer.Value.Find("maxBodyBytes");
        }

        yield return root.Find("defaults", "integration");
        yield return root.Find("routes", "$default", "integration");
    }
}

using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Configuration;

/// <summary>The result of loading a config file.</summary>
/// <param name="Config">Null when there are errors. While anything is unresolved it is fit only to be shown.</param>
/// <param name="Errors">In the file's order.</param>
/// <param name="Warnings">Settings that load, but probably do not work as meant.</param>
/// <param name="Unresolved">Variables and files that the config names and that are missing.</param>
/// <param name="Files">The files that were read, each with the digest of its content, or null.</param>
internal sealed record LoadedConfig(
    ApiConfig? Config,
    IReadOnlyList<Diagnostic> Errors,
    IReadOnlyList<Diagnostic> Warnings,
    IReadOnlyList<Diagnostic> Unresolved,
    IReadOnlyDictionary<string, string?> Files)
{
    /// <summary>The file as written, to locate an unresolved value. Null when it is not YAML or JSON.</summary>
    public Node? Root { get; init; }

    /// <summary>The config, if it is fit to decide with.</summary>
    public ApiConfig? Complete => Unresolved.Count == 0 ? Config : null;

    /// <summary>All that keeps it from being complete.</summary>
    public IReadOnlyList<Diagnostic> Faults => ConfigLoader.InOrder(Errors.Concat(Unresolved));
}

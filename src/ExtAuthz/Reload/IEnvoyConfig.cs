using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig.Live;

namespace ExtAuthz.Reload;

/// <summary>Envoy's side of a reload. The service's config and Envoy's must fit each other at every moment.</summary>
internal interface IEnvoyConfig : IDisposable
{
    /// <summary>The largest body that a check may carry while this process runs.</summary>
    int MaxBodyBytes { get; }

    /// <summary>Completes when Envoy can serve the config that the process started with.</summary>
    Task FirstLoad { get; }

    /// <summary>Errors for a complete config that must be rejected, and warnings for changes that will not take effect.</summary>
    IEnumerable<Diagnostic> FindConflicts(LoadedConfig next);

    /// <summary>Calls <paramref name="trySwap"/> when Envoy can serve this config: at once, or later on another thread.</summary>
    /// <exception cref="FolderWriteException">Envoy cannot get the config, so there is no swap.</exception>
    void SwapWhenReady(ApiConfig next, Func<bool> trySwap);
}

using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.EnvoyConfig.Live;

namespace ExtAuthz.Reload;

/// <summary>An Envoy that watches a folder, and so follows every reload.</summary>
internal sealed class LiveEnvoyConfig : IEnvoyConfig
{
    private readonly LiveFolderUpdater _updater;
    private readonly Func<ApiConfig, EnvoySettings> _settingsOf;
    private readonly TaskCompletionSource _firstLoad = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>Writes the first config to the folder.</summary>
    /// <param name="initial">The config that the process starts with. It must have an integration.</param>
    /// <param name="settingsOf">Usually <see cref="EnvoySettings.From"/>.</param>
    /// <param name="updater">Is disposed of with this object.</param>
    /// <exception cref="FolderWriteException">The folder cannot be written.</exception>
    public LiveEnvoyConfig(ApiConfig initial, Func<ApiConfig, EnvoySettings> settingsOf, LiveFolderUpdater updater)
    {
        _updater = updater;
        _settingsOf = settingsOf;
        SwapWhenReady(initial, _firstLoad.TrySetResult);
    }

    // A reload may raise `maxBodyBytes`, but gRPC's limit on a message is fixed at start.
    public int MaxBodyBytes => AuthorizerConfig.LargestMaxBodyBytes;

    public Task FirstLoad => _firstLoad.Task;

    public IEnumerable<Diagnostic> FindConflicts(LoadedConfig next) => Requirements.CheckHasIntegrations(next);

    public void SwapWhenReady(ApiConfig next, Func<bool> trySwap) => _updater.Add(_settingsOf(next), trySwap);

    public void Dispose() => _updater.Dispose();
}

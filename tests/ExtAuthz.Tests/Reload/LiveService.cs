using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.EnvoyConfig.Live;
using ExtAuthz.Reload;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Tests.Reload;

/// <summary>The parts of <c>serve --envoy-dir</c> that a reload uses. Disposing of it is a crash: nothing more is written.</summary>
internal sealed class LiveService : IDisposable
{
    private readonly LiveEnvoyConfig _envoy;
    private readonly GatewayBuilder _builder;

    public LiveService(string config, IFolder folder, TimeProvider clock)
    {
        var log = NullLogger.Instance;
        var loaded = Configs.Load(config);
        _envoy = new LiveEnvoyConfig(loaded.Complete!, EnvoySettings.From, new LiveFolderUpdater(folder, clock, log));
        _builder = new GatewayBuilder(clock, log, new LocalCounters(clock));
        Gateway = new LiveGateway(_builder, loaded, _envoy, log);
    }

    public LiveGateway Gateway { get; }

    public bool IsReady => _envoy.FirstLoad.IsCompleted;

    /// <summary>The <c>api.id</c> of the config in force.</summary>
    public string ConfigId => Gateway.Current.Config.Api.Id;

    /// <summary>The three watched files for this config alone.</summary>
    public static Dictionary<string, string> FilesFor(string config) =>
        new WatchedFiles(EnvoySettings.From(Configs.Valid(config))).ClustersFirst.ToDictionary();

    public void Reload(string config) => Gateway.Reload(Configs.Load(config));

    public void Dispose()
    {
        _envoy.Dispose();
        _builder.Dispose();
    }
}

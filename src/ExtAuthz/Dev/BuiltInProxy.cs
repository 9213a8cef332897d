using System.Net.Sockets;
using System.Runtime.CompilerServices;
using ExtAuthz.Checks;
using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Telemetry;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Reload;
using ExtAuthz.StandIn;
using ExtAuthz.Telemetry;

namespace ExtAuthz.Dev;

/// <summary>Runs the stand-in in this process. It reads its settings from the config in force, so a reload needs no wait.</summary>
internal sealed class BuiltInProxy(Socket socket, ProxySetup setup, DevLog log, TimeProvider clock) : IDevProxy, IEnvoyConfig
{
    private readonly ConditionalWeakTable<ApiConfig, EnvoySettings> _settingsByConfig = [];

    public string Name => "the built-in stand-in for Envoy";

    public IEnvoyConfig Config => this;

    public int MaxBodyBytes => AuthorizerConfig.LargestMaxBodyBytes;

    public Task FirstLoad => Task.CompletedTask;

    public IEnumerable<Diagnostic> FindConflicts(LoadedConfig next) => setup.FindLoops(next.Config!);

    public void SwapWhenReady(ApiConfig next, Func<bool> trySwap) => trySwap();

    public async Task RunAsync(LiveGateway live, Action onReady, Task stopped)
    {
        using var proxy = new StandInProxy(CurrentSettings, Instrumentation.Spans, clock) { FunctionBridge = setup.Bridge };
        await using var listener = StandInListener.Build(socket, HandleAsync, host => host.AddTracing(log));
        listener.StartTelemetry();
        await listener.StartAsync();
        onReady();

        await stopped;
        await listener.StopAsync(DevServer.MaxDrainTime);
        await listener.FlushTelemetryAsync();

        EnvoySettings CurrentSettings() => _settingsByConfig.GetOrAdd(live.Current.Config, setup.SettingsOf);

        Task HandleAsync(HttpContext http)
        {
            var line = new RequestLine(log);
            return proxy.HandleAsync(http, new CheckService(live, line).CheckAsync, line.Print);
        }
    }

    public void Dispose()
    {
    }
}

using System.Net.Sockets;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using ExtAuthz.DevKeys;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Reload;
using ExtAuthz.StandIn;
using ExtAuthz.Telemetry;
using ExtAuthz.Terminal;

namespace ExtAuthz.Dev;

/// <summary>Runs <c>extauthz dev</c>: the service, a proxy in front of it, and with <c>--echo</c> a backend behind.</summary>
internal static class DevServer
{
    /// <summary>Short, since someone at a terminal is waiting.</summary>
    public static readonly TimeSpan MaxDrainTime = TimeSpan.FromSeconds(1);

    public static async Task<int> RunAsync(DevOptions options, Socket socket, LoadedConfig loaded, DevKey key, CommandContext context)
    {
        var clock = TimeProvider.System;
        using var stop = new StopSignal();
        using var logQueue = new LogQueue(StandardOutput.Open());
        var log = new DevLog(logQueue, clock, context.UsesColour);
        using var exporterEvents = new ExporterEventListener(log, clock);

        using var echoSocket = options.Echo ? LoopbackSocket.Listen(0) : null;
        await using var echo = await StartEchoAsync(echoSocket);
        var echoAddress = echoSocket is null ? null : new HostAndPort("127.0.0.1", LoopbackSocket.PortOf(echoSocket));
        await using var bridge = await DevBridge.StartAsync(log, clock);
        var setup = new ProxySetup(LoopbackSocket.PortOf(socket), echoAddress, bridge.Address);

        var config = loaded.Complete!;
        var errors = setup.FindLoops(config);
        if (options.Proxy == ProxyChoice.Envoy)
        {
            errors.AddRange(Requirements.CheckHasIntegrations(loaded));
        }

        if (errors.Count > 0)
        {
            context.Report(errors);
            return ExitCode.BadInput;
        }

        var envoy = await ChooseEnvoyAsync(options.Proxy, config, context, log, stop.Received);
        if (stop.Received.IsCompleted)
        {
            return ExitCode.Ok;
        }

        using IDevProxy proxy = envoy is null
            ? new BuiltInProxy(socket, setup, log, clock)
            : new EnvoyProxy(envoy, socket, setup, config, log);
        using var builder = new GatewayBuilder(clock, log, new LocalCounters(clock))
        {
            DevKeys = key.ToKeySource(),
            FetchesKeysOnDemand = true,
        };
        var live = new LiveGateway(builder, loaded, proxy.Config, log) { Bridge = bridge };
        using var watcher = new ConfigWatcher(options.ConfigPath, loaded.Files, live, clock);
        watcher.Start();
        await proxy.RunAsync(live, OnReady, stop.Received);
        return ExitCode.Ok;

        void OnReady()
        {
            var echoNote = options.Echo ? " Backends are replaced by an echo." : "";
            log.WriteMessage($"Listening on http://127.0.0.1:{setup.Port} with {proxy.Name}.{echoNote}", TextStyle.Bold);
        }
    }

    private static async Task<WebApplication?> StartEchoAsync(Socket? socket)
    {
        if (socket is null)
        {
            return null;
        }

        var echo = StandInListener.Build(socket, EchoBackend.AnswerAsync);
        await echo.StartAsync();
        return echo;
    }

    /// <summary>Null for the stand-in.</summary>
    private static async Task<InstalledEnvoy?> ChooseEnvoyAsync(
        ProxyChoice choice, ApiConfig config, CommandContext context, DevLog log, Task stopped)
    {
        // Envoy's config cannot be written without an integration.
        if (choice == ProxyChoice.BuiltIn || config.Integrations.Count == 0)
        {
            return null;
        }

        if (EnvoyProgram.Find(context.GetVariable("PATH")) is not { } program)
        {
            return choice == ProxyChoice.Auto
                ? null
                : throw new UsageException("there is no `envoy` on the PATH; install Envoy, or use --proxy builtin");
        }

        try
        {
            return await EnvoyProgram.CheckVersionAsync(program, stopped) is { } version ? new InstalledEnvoy(program, version) : null;
        }
        catch (UsageException error) when (choice == ProxyChoice.Auto)
        {
            log.WriteMessage($"Using the stand-in: {error.Message}", TextStyle.Yellow);
            return null;
        }
    }
}

using System.Net.Sockets;
using ExtAuthz.Checks;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using ExtAuthz.Core.Throttling.Redis;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.EnvoyConfig.Live;
using ExtAuthz.Reload;
using ExtAuthz.Telemetry;
using ExtAuthz.Terminal;

namespace ExtAuthz.Hosting;

/// <summary>Runs <c>extauthz serve</c>: wires the parts together, listens, and shuts down on a signal.</summary>
internal static partial class Server
{
    private const string ShadowWarning = "SHADOW MODE: denials are recorded but NOT ENFORCED";

    public static async Task<int> RunAsync(ServeOptions options, LoadedConfig loaded)
    {
        var clock = TimeProvider.System;
        using var logQueue = new LogQueue(StandardOutput.Open());
        var log = new JsonLog(logQueue, clock);
        using var exporterEvents = new ExporterEventListener(log, clock);
        var readiness = new Readiness();
        var publishedKeys = new PublishedKeys();

        FreeWhatLoadingLeft();

        // Built first, because it owns the metrics, and anything counted earlier is lost.
        await using var adminListener = AdminListener.Build(options.Admin, readiness, publishedKeys, log);

        var localCounters = new LocalCounters(clock);
        using var redis = ConnectRedis(options.Redis, localCounters, clock, log);
        using var gatewayBuilder = new GatewayBuilder(clock, log, localCounters, redis) { Shadow = options.Shadow };
        using var envoy = OpenEnvoyConfig(options.EnvoyFolder, loaded.Complete!, clock, log);
        await using var bridge = new FunctionBridge(options.Functions, new InvocationLog(options.LogDecisions, log), log, clock);
        var live = new LiveGateway(gatewayBuilder, loaded, envoy, log) { Bridge = bridge };
        publishedKeys.Live = live;
        using var watcher = new ConfigWatcher(options.ConfigPath, loaded.Files, live, clock);
        StateMetrics.Register(gatewayBuilder, live, logQueue, exporterEvents);

        var checks = new CheckService(live, new DecisionLog(options.LogDecisions, log));
        await using var checkListener = CheckListener.Build(options.Listen, checks, envoy.MaxBodyBytes, readiness, log);
        WebApplication[] listeners = [adminListener, checkListener];

        var startup = Task.WhenAll(gatewayBuilder.FetchKeysAsync(), redis?.FirstAttempt ?? Task.CompletedTask, envoy.FirstLoad);
        await ListenAsync(adminListener, options.Admin, options, readiness);
        if (live.Current.Config.MaxBodyBytes is not null)
        {
            // Envoy sends checks whether or not we are ready. One that still lacks its body must not pass as signed with no body.
            await envoy.FirstLoad;
        }

        bridge.OpenIfUsedBy(live.Current.Config);
        await ListenAsync(checkListener, options.Listen, options, readiness);
        LogListening(log, options.Listen, options.Admin);
        if (options.Shadow)
        {
            LogShadow(log);
            WarnOnStandardError(ShadowWarning);
        }

        watcher.Start();
        if (await Task.WhenAny(startup, readiness.Stopping) == startup)
        {
            readiness.MarkStarted();
            LogReady(log, live.Current.Config.Routes.Count);
        }

        await readiness.Stopping;
        LogStopping(log);

        // The next process may start while this one drains, and Envoy's folder is then its to write.
        watcher.Dispose();
        envoy.Dispose();
        await GracefulShutdown.StopAsync(listeners, () => checks.ChecksInFlight > 0);
        await bridge.DisposeAsync();
        await Task.WhenAll(listeners.Select(listener => listener.FlushTelemetryAsync()));
        return ExitCode.Ok;
    }

    // A large config leaves more garbage than the service then needs, and checks would not cause a full collection for a long time.
    private static void FreeWhatLoadingLeft()
    {
        var hasOldGarbage = GC.CollectionCount(generation: 0) > 0;
        if (hasOldGarbage)
        {
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        }
    }

    private static void WarnOnStandardError(string warning)
    {
        try
        {
            Console.Error.WriteLine($"extauthz: warning: {warning}");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Standard error is closed, and the log has the warning too.
        }
    }

    private static IEnvoyConfig OpenEnvoyConfig(string? path, ApiConfig config, TimeProvider clock, ILogger log)
    {
        if (path is null)
        {
            return new StaticEnvoyConfig(config);
        }

        var folder = new DiskFolder(path);
        var envoy = new LiveEnvoyConfig(config, EnvoySettings.From, new LiveFolderUpdater(folder, clock, log));
        if (folder.Read(LiveFiles.Bootstrap) is null)
        {
            LogNoBootstrap(log, path);
        }

        return envoy;
    }

    private static RedisCounters? ConnectRedis(string? address, LocalCounters local, TimeProvider clock, ILogger log)
    {
        try
        {
            return address is null ? null : new RedisCounters(address, local, clock, log);
        }
        catch (FormatException error)
        {
            throw new UsageException($"--redis: {error.Message}");
        }
    }

    private static async Task ListenAsync(WebApplication listener, ListenAddress address, ServeOptions options, Readiness readiness)
    {
        try
        {
            address.SocketFile?.DeleteIfStale();

            // The host raises this on SIGTERM and SIGINT.
            listener.Lifetime.ApplicationStopping.Register(readiness.MarkStopping);
            await listener.StartAsync();
            if (address == options.Listen)
            {
                address.SocketFile?.OpenToOtherUsers();
            }
        }
        catch (OperationCanceledException) when (listener.Lifetime.ApplicationStopping.IsCancellationRequested)
        {
            // A signal came while the listener started. The usual shutdown follows.
            readiness.MarkStopping();
        }
        catch (Exception error) when (error is IOException or SocketException or UnauthorizedAccessException)
        {
            throw new UsageException(
                $"cannot listen on {options.Listen} and {options.Admin}: {error.Message.TrimEnd('.')}; "
                + "check --listen and --admin, and that a socket's folder exists");
        }
    }

    [LoggerMessage(EventName = "listening", Level = LogLevel.Information, Message = "Checks on {Listen}, admin pages on {Admin}")]
    private static partial void LogListening(ILogger log, ListenAddress listen, ListenAddress admin);

    [LoggerMessage(EventName = "ready", Level = LogLevel.Information, Message = "Ready. Routes: {Routes}")]
    private static partial void LogReady(ILogger log, int routes);

    [LoggerMessage(EventName = "shadow_mode", Level = LogLevel.Warning, Message = ShadowWarning)]
    private static partial void LogShadow(ILogger log);

    [LoggerMessage(
        EventName = "envoy_bootstrap_missing",
        Level = LogLevel.Warning,
        Message = "{Folder} has no envoy.yaml, so Envoy may not be watching it; write it with `extauthz envoy --live`")]
    private static partial void LogNoBootstrap(ILogger log, string folder);

    [LoggerMessage(EventName = "stopping", Level = LogLevel.Information, Message = "Stopping, once the checks in flight are answered")]
    private static partial void LogStopping(ILogger log);
}

using System.Net.Sockets;
using ExtAuthz.Checks;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using ExtAuthz.Core.Throttling.Redis;
using ExtAuthz.Reload;
using ExtAuthz.Telemetry;
using ExtAuthz.Terminal;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Hosting;

/// <summary>Runs <c>extauthz serve</c>: wires the parts together, listens, and shuts down on a signal.</summary>
internal static partial class Server
{
    private const string ShadowWarning = "SHADOW MODE: denials are recorded but NOT ENFORCED";

    public static async Task<int> RunAsync(ServeOptions options, LoadedConfig loaded)
    {
        var clock = TimeProvider.System;
        using var logQueue = new LogQueue(Console.OpenStandardOutput());
        var log = new JsonLog(logQueue, clock);
        var loggers = NullLoggerFactory.Instance;
        var readiness = new Readiness();

        // Built first, because it owns the metrics, and anything counted earlier is lost.
        await using var adminListener = AdminListener.Build(options.Admin, readiness, loggers);

        var localCounters = new LocalCounters(clock);
        using var redis = ConnectRedis(options.Redis, localCounters, clock, log);
        using var gatewayBuilder = new GatewayBuilder(clock, log, localCounters, redis) { Shadow = options.Shadow };
        var live = new LiveGateway(gatewayBuilder, loaded, log);
        using var watcher = new ConfigWatcher(options.ConfigPath, loaded.Files, live, clock);
        StateMetrics.Register(gatewayBuilder, live, logQueue);

        var checks = new CheckService(live, new DecisionLog(options.LogDecisions, log));
        await using var checkListener = CheckListener.Build(options.Listen, checks, live.EnvoyContract.MaxBodyBytes, readiness, loggers);
        WebApplication[] listeners = [adminListener, checkListener];

        var firstFetches = Task.WhenAll(gatewayBuilder.FetchKeysAsync(), redis?.FirstAttempt ?? Task.CompletedTask);
        await ListenAsync(listeners, options, readiness);
        LogListening(log, options.Listen, options.Admin);
        if (options.Shadow)
        {
            LogShadow(log);
            WarnOnStandardError(ShadowWarning);
        }

        watcher.Start();
        if (await Task.WhenAny(firstFetches, readiness.Stopping) == firstFetches)
        {
            readiness.MarkStarted();
            LogReady(log, live.Current.Config.Routes.Count);
        }

        await readiness.Stopping;
        LogStopping(log);
        await Task.WhenAll(listeners.Select(listener => listener.StopAsync()));
        await Task.WhenAll(listeners.Select(listener => listener.FlushTelemetryAsync()));
        return ExitCode.Ok;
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

    private static async Task ListenAsync(WebApplication[] listeners, ServeOptions options, Readiness readiness)
    {
        try
        {
            options.Listen.SocketFile?.DeleteIfStale();
            options.Admin.SocketFile?.DeleteIfStale();
            foreach (var listener in listeners)
            {
                // The host raises this on SIGTERM and SIGINT.
                listener.Lifetime.ApplicationStopping.Register(readiness.MarkStopping);
                await listener.StartAsync();
            }

            options.Listen.SocketFile?.OpenToOtherUsers();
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

    [LoggerMessage(EventName = "stopping", Level = LogLevel.Information, Message = "Stopping, once the checks in flight are answered")]
    private static partial void LogStopping(ILogger log);
}

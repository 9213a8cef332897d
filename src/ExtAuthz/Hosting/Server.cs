using System.Net.Sockets;
using ExtAuthz.Checks;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using ExtAuthz.Reload;
using ExtAuthz.Telemetry;
using ExtAuthz.Terminal;

namespace ExtAuthz.Hosting;

/// <summary>The life of <c>extauthz serve</c>, from a loaded config to the last check.</summary>
internal static partial class Server
{
    public static async Task<int> RunAsync(ServeOptions options, LoadedConfig loaded)
    {
        var clock = TimeProvider.System;
        using var output = new LogQueue(Console.OpenStandardOutput());
        using var log = new JsonLog(output, clock);
        using var exporters = new Exporters();
        var local = new LocalCounters(clock);
        using var redis = ConnectRedis(options.Redis, local, clock, log);
        using var builder = new GatewayBuilder(clock, log, local, redis) { Shadow = options.Shadow };
        var live = new LiveGateway(builder, loaded, log);
        using var watcher = new ConfigWatcher(options.ConfigPath, loaded.Files, live, clock);
        StateMetrics.Observe(builder, live, output);

        var readiness = new Readiness();
        var checks = new CheckService(live, new DecisionLog(options.LogDecisions, log));
        var firstFetches = Task.WhenAll(builder.FetchKeysAsync(), redis?.FirstAttempt ?? Task.CompletedTask);
        await using var app = WebHost.Build(options, live.Envoy.MaxBodyBytes, checks, readiness, log, exporters.Meters);
        app.Lifetime.ApplicationStopping.Register(() =>
        {
            readiness.Stop();
            LogStopping(log);
        });
        await ListenAsync(app, options);
        LogListening(log, options.Listen, options.Admin);
        if (options.Shadow)
        {
            LogShadow(log);
            WarnOnStandardError("SHADOW MODE: refusals are recorded but NOT ENFORCED");
        }

        watcher.Start();
        if (await Task.WhenAny(firstFetches, readiness.Stopping) == firstFetches)
        {
            readiness.Start();
            LogReady(log, live.Current.Config.Routes.Count);
        }

        await app.WaitForShutdownAsync();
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
            // It is closed, and the log has the warning too.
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

    private static async Task ListenAsync(WebApplication app, ServeOptions options)
    {
        try
        {
            options.Listen.Prepare();
            options.Admin.Prepare();
            await app.StartAsync();
            options.Listen.OpenToOtherUsers();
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

    [LoggerMessage(EventName = "shadow_mode", Level = LogLevel.Warning, Message = "SHADOW MODE: refusals are recorded but NOT ENFORCED")]
    private static partial void LogShadow(ILogger log);

    [LoggerMessage(EventName = "stopping", Level = LogLevel.Information, Message = "Stopping, once the checks in flight are answered")]
    private static partial void LogStopping(ILogger log);
}

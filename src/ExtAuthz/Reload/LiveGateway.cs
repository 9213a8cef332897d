using System.Diagnostics.Metrics;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Reload;

/// <summary>Holds the last good config. A check reads <see cref="Current"/> once, so it never mixes two configs.</summary>
internal sealed partial class LiveGateway
{
    private const int MaxLoggedDiagnostics = 20;

    private static readonly Counter<long> Reloads =
        Instrumentation.Meter.CreateCounter<long>("extauthz.reloads", description: "Attempts to reload the config");

    private readonly GatewayBuilder _builder;
    private readonly ILogger _log;
    private volatile Gateway _current;

    /// <param name="builder">Compiles this config and every later one.</param>
    /// <param name="initial">Must be complete.</param>
    /// <param name="log">For warnings and reloads.</param>
    public LiveGateway(GatewayBuilder builder, LoadedConfig initial, ILogger log)
    {
        _builder = builder;
        _log = log;
        _current = builder.Build(initial.Complete!);
        EnvoyContract = new EnvoyContract(_current.Config);
        LogWarnings(initial.Warnings);

        // Both series start at zero, because an alert on an increase misses the event that creates a series.
        CountReloads("ok", 0);
        CountReloads("failed", 0);
    }

    public Gateway Current => _current;

    public EnvoyContract EnvoyContract { get; }

    public bool LastReloadFailed { get; private set; }

    public void Reload(LoadedConfig loaded)
    {
        if (loaded.Complete is not { } config)
        {
            Reject(loaded.Faults);
            return;
        }

        var conflicts = EnvoyContract.FindConflicts(config).ToList();
        var errors = conflicts.FindAll(conflict => !conflict.IsWarning);
        if (errors.Count > 0)
        {
            Reject(errors);
            return;
        }

        _current = _builder.Build(config);
        LastReloadFailed = false;
        _ = _builder.FetchKeysAsync();
        LogWarnings(conflicts.Concat(loaded.Warnings));
        CountReloads("ok", 1);
        LogReloaded(_log, config.Routes.Count);
    }

    public void RecordFailedReload(string errors)
    {
        LastReloadFailed = true;
        CountReloads("failed", 1);
        LogReloadFailed(_log, errors);
    }

    private static void CountReloads(string result, int count) => Reloads.Add(count, new KeyValuePair<string, object?>("result", result));

    private void Reject(IEnumerable<Diagnostic> errors) => RecordFailedReload(string.Join('\n', errors.Take(MaxLoggedDiagnostics)));

    private void LogWarnings(IEnumerable<Diagnostic> warnings)
    {
        foreach (var warning in warnings.Take(MaxLoggedDiagnostics))
        {
            LogWarning(_log, warning);
        }
    }

    [LoggerMessage(EventName = "reloaded", Level = LogLevel.Information, Message = "Reloaded the config. Routes: {Routes}")]
    private static partial void LogReloaded(ILogger log, int routes);

    [LoggerMessage(EventName = "reload_failed", Level = LogLevel.Error, Message = "The last good config stays in force: {Errors}")]
    private static partial void LogReloadFailed(ILogger log, string errors);

    [LoggerMessage(EventName = "config_warning", Level = LogLevel.Warning, Message = "{Warning}")]
    private static partial void LogWarning(ILogger log, Diagnostic warning);
}

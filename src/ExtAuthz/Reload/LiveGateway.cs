using System.Diagnostics.Metrics;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Telemetry;
using ExtAuthz.EnvoyConfig.Live;
using ExtAuthz.Terminal;

namespace ExtAuthz.Reload;

/// <summary>Holds the last valid config. A check reads <see cref="Current"/> once, so it never mixes two configs.</summary>
internal sealed partial class LiveGateway
{
    private const int MaxLoggedDiagnostics = 20;

    private static readonly Counter<long> Reloads =
        Instrumentation.Meter.CreateCounter<long>("extauthz.reloads", description: "Attempts to reload the config");

    private readonly GatewayBuilder _builder;
    private readonly IEnvoyConfig _envoy;
    private readonly ILogger _log;
    private volatile Gateway _current;
    private volatile bool _lastReloadFailed;

    /// <param name="builder">Compiles this config and every later one.</param>
    /// <param name="initial">Must be complete.</param>
    /// <param name="envoy">Decides whether and when a later config may be swapped in.</param>
    /// <param name="log">For warnings and reloads.</param>
    public LiveGateway(GatewayBuilder builder, LoadedConfig initial, IEnvoyConfig envoy, ILogger log)
    {
        _builder = builder;
        _envoy = envoy;
        _log = log;
        _current = builder.Build(initial.Complete!);
        LogWarnings(initial.Warnings);

        // Both series start at zero, because an alert on an increase misses the event that creates a series.
        CountReloads("ok", 0);
        CountReloads("failed", 0);
    }

    /// <summary>Its owner opens it for the first config. Null where function backends are not served.</summary>
    public IFunctionBridge? Bridge { get; init; }

    public Gateway Current => _current;

    public bool LastReloadFailed => _lastReloadFailed;

    /// <summary>The swap may come after this returns, once Envoy is ready for it. Only one call may run at a time.</summary>
    public void Reload(LoadedConfig loaded)
    {
        if (loaded.Complete is not { } config)
        {
            Reject(loaded.Faults);
            return;
        }

        var conflicts = _envoy.FindConflicts(loaded).ToList();
        var errors = conflicts.FindAll(conflict => !conflict.IsWarning);
        if (errors.Count > 0)
        {
            Reject(errors);
            return;
        }

        // Cleared now and not at the swap, which must not hide the failure of a reload that came in between.
        _lastReloadFailed = false;
        try
        {
            _envoy.SwapWhenReady(config, () => TrySwap(config, conflicts.Concat(loaded.Warnings)));
        }
        catch (FolderWriteException error)
        {
            RecordFailedReload(error.Message);
        }
    }

    public void RecordFailedReload(string errors)
    {
        _lastReloadFailed = true;
        CountReloads("failed", 1);
        LogReloadFailed(_log, errors);
    }

    private static void CountReloads(string result, int count) => Reloads.Add(count, new KeyValuePair<string, object?>("result", result));

    private bool TrySwap(ApiConfig config, IEnumerable<Diagnostic> warnings)
    {
        try
        {
            Bridge?.OpenIfUsedBy(config);
            _current = _builder.Build(config);
        }
        catch (UsageException error)
        {
            RecordFailedReload(error.Message);
            return false;
        }
        catch (Exception error)
        {
            // This may run on a timer's thread, where an exception would end the process.
            RecordFailedReload($"an internal error ({error.GetType().Name})");
            return false;
        }
        finally
        {
            Bridge?.CloseUnlessUsedBy(_current.Config);
        }

        _ = _builder.FetchKeysAsync();
        LogWarnings(warnings);
        CountReloads("ok", 1);
        LogReloaded(_log, config.Routes.Count);
        return true;
    }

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

    [LoggerMessage(EventName = "reload_failed", Level = LogLevel.Error, Message = "The last valid config stays in force: {Errors}")]
    private static partial void LogReloadFailed(ILogger log, string errors);

    [LoggerMessage(EventName = "config_warning", Level = LogLevel.Warning, Message = "{Warning}")]
    private static partial void LogWarning(ILogger log, Diagnostic warning);
}

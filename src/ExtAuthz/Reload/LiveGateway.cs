using System.Diagnostics.Metrics;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Reload;

/// <summary>Holds the last good config. A check reads <see cref="Current"/> once, so it never sees half of two.</summary>
internal sealed partial class LiveGateway
{
    private const int MostLogged = 20;

    private static readonly Counter<long> Reloads =
        Instrumentation.Meter.CreateCounter<long>("extauthz.reloads", description: "Attempts to reload the config");

    private readonly GatewayBuilder _builder;
    private readonly ILogger _log;
    private volatile Gateway _current;

    /// <param name="builder">Compiles this config and every later one.</param>
    /// <param name="first">Must be complete.</param>
    /// <param name="log">For warnings and reloads.</param>
    public LiveGateway(GatewayBuilder builder, LoadedConfig first, ILogger log)
    {
        (_builder, _log) = (builder, log);
        _current = builder.Build(first.Complete!);
        Envoy = new EnvoyContract(_current.Config);
        Warn(first.Warnings);

        // An alert on the increase of a series misses the event that creates it.
        Count("ok", 0);
        Count("failed", 0);
    }

    public Gateway Current => _current;

    public EnvoyContract Envoy { get; }

    /// <summary>False while the file on disk is refused.</summary>
    public bool IsCurrent { get; private set; } = true;

    public void Reload(LoadedConfig loaded)
    {
        var found = loaded.Complete is { } candidate ? [.. Envoy.Breaches(candidate)] : loaded.Faults;
        if (loaded.Complete is not { } config || found.Any(each => !each.IsWarning))
        {
            Fail(string.Join('\n', found.Where(each => !each.IsWarning).Take(MostLogged)));
            return;
        }

        (_current, IsCurrent) = (_builder.Build(config), true);
        _ = _builder.FetchKeysAsync();
        Warn(found.Concat(loaded.Warnings));
        Count("ok");
        LogReloaded(_log, config.Routes.Count);
    }

    public void Fail(string errors)
    {
        IsCurrent = false;
        Count("failed");
        LogFailed(_log, errors);
    }

    private static void Count(string result, int times = 1) => Reloads.Add(times, new KeyValuePair<string, object?>("result", result));

    private void Warn(IEnumerable<Diagnostic> warnings) =>
        warnings.Take(MostLogged).ToList().ForEach(warning => LogWarning(_log, warning));

    [LoggerMessage(EventName = "reloaded", Level = LogLevel.Information, Message = "Reloaded the config. Routes: {Routes}")]
    private static partial void LogReloaded(ILogger log, int routes);

    [LoggerMessage(EventName = "reload_failed", Level = LogLevel.Error, Message = "The last good config stays in force: {Errors}")]
    private static partial void LogFailed(ILogger log, string errors);

    [LoggerMessage(EventName = "config_warning", Level = LogLevel.Warning, Message = "{Warning}")]
    private static partial void LogWarning(ILogger log, Diagnostic warning);
}

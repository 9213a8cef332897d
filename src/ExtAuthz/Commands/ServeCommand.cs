using System.CommandLine;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Hosting;
using ExtAuthz.Telemetry;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

/// <summary>Unlike the other commands, the server takes over the whole process: its signals, standard output and telemetry.</summary>
internal sealed class ServeCommand : Subcommand
{
    private const string DefaultListen = "127.0.0.1:9191";
    private const string DefaultAdmin = "127.0.0.1:9192";
    private const string DefaultFunctions = "127.0.0.1:9193";

    private readonly ConfigOption _config;
    private readonly Option<string> _listen =
        Flag.WithValue("--listen", "HOST:PORT|unix:PATH", $"The address for Envoy's checks and gRPC health [default: {DefaultListen}]");
    private readonly Option<string> _admin =
        Flag.WithValue("--admin", "HOST:PORT", $"The address for /healthz, /readyz and /metrics [default: {DefaultAdmin}]");
    private readonly Option<string> _functions = Flag.WithValue(
        "--functions", "HOST:PORT|unix:PATH", $"The address for requests to `lambda` integrations [default: {DefaultFunctions}]");
    private readonly Option<string> _redis = Flag.WithValue("--redis", "HOST:PORT", "Share throttles and quotas through this Redis");
    private readonly Option<bool> _shadow = new("--shadow") { Description = "Record denials without enforcing them" };
    private readonly Option<string> _logDecisions =
        Flag.WithValue("--log-decisions", "denied|all|none", "Which decisions to log [default: denied]");
    private readonly Option<string> _envoyDir =
        Flag.WithValue("--envoy-dir", "DIR", "On each reload, update the Envoy config that `extauthz envoy --live` wrote here");

    public ServeCommand(CommandContext context)
        : base("serve", "Answer Envoy's checks. Each flag is also an EXTAUTHZ_* variable", context)
    {
        _config = new ConfigOption(context);
        AddOptions(_config, _listen, _admin, _functions, _redis, _shadow, _logDecisions, _envoyDir);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "extauthz serve",
        "extauthz serve --listen unix:/run/extauthz/check.sock --admin 0.0.0.0:9192",
        "extauthz serve --envoy-dir /etc/envoy/live",
        "EXTAUTHZ_LOG_DECISIONS=all extauthz serve --shadow",
        "OTEL_EXPORTER_OTLP_ENDPOINT=http://localhost:4317 extauthz serve",
    ];

    protected override async Task<int> RunAsync(ParseResult parsed)
    {
        var (envoyDirSource, envoyDir) = ReadFlagOrVariable(parsed, _envoyDir);
        var options = new ServeOptions(
            parsed.GetRequiredValue(_config),
            ReadAddress(parsed, _listen, DefaultListen),
            ReadAddress(parsed, _admin, DefaultAdmin),
            ReadFlagOrVariable(parsed, _redis).Value,
            ReadShadow(parsed),
            ReadLogDecisions(parsed))
        {
            Functions = ReadAddress(parsed, _functions, DefaultFunctions),
            EnvoyFolder = EnvoyFolderFlag.Read(envoyDirSource, envoyDir, Context),
        };
        if (Load(parsed, options, envoyDirSource) is not { } loaded)
        {
            return ExitCode.BadInput;
        }

        return await Server.RunAsync(options, loaded);
    }

    /// <summary>Prints the errors and returns null if the config cannot be served.</summary>
    private LoadedConfig? Load(ParseResult parsed, ServeOptions options, string envoyDirSource)
    {
        if (_config.LoadResolved(parsed) is not { } loaded)
        {
            return null;
        }

        if (options.EnvoyFolder is { } folder)
        {
            EnvoyFolderFlag.RefuseToOverwriteConfig(envoyDirSource, folder, loaded, Context);
            var unmet = Requirements.CheckHasIntegrations(loaded).ToList();
            if (unmet.Count > 0)
            {
                Context.Report(unmet);
                return null;
            }
        }

        // The file's nodes are larger than the config, and would be kept for as long as the service runs.
        return loaded with { Root = null };
    }

    private ListenAddress ReadAddress(ParseResult parsed, Option<string> flag, string defaultAddress)
    {
        var (source, value) = ReadFlagOrVariable(parsed, flag);
        return ListenAddress.Parse(source, value ?? defaultAddress);
    }

    private bool ReadShadow(ParseResult parsed)
    {
        if (parsed.GetResult(_shadow) is { Implicit: false })
        {
            return parsed.GetValue(_shadow);
        }

        var (source, value) = ReadVariable(_shadow);
        return value?.ToLowerInvariant() switch
        {
            null or "false" or "0" => false,
            "true" or "1" => true,
            var other => throw new UsageException($"{source} cannot be {SafeText.Quote(other)}; use true or false"),
        };
    }

    private LoggedDecisions ReadLogDecisions(ParseResult parsed)
    {
        var (source, value) = ReadFlagOrVariable(parsed, _logDecisions);
        return value?.ToLowerInvariant() switch
        {
            null or "denied" => LoggedDecisions.Denied,
            "all" => LoggedDecisions.All,
            "none" => LoggedDecisions.None,
            var other => throw new UsageException($"{source} cannot be {SafeText.Quote(other)}; use denied, all or none"),
        };
    }

    /// <summary>The flag wins over its variable. The source is the name of the one that was used, for error messages.</summary>
    private (string Source, string? Value) ReadFlagOrVariable(ParseResult parsed, Option<string> flag) =>
        parsed.GetValue(flag) is { } value ? (flag.Name, value) : ReadVariable(flag);

    /// <summary>The variable of <c>--log-decisions</c> is <c>EXTAUTHZ_LOG_DECISIONS</c>. An empty one counts as unset.</summary>
    private (string Source, string? Value) ReadVariable(Option flag)
    {
        var name = "EXTAUTHZ_" + flag.Name.TrimStart('-').Replace('-', '_').ToUpperInvariant();
        var value = Context.GetVariable(name);
        return (name, value == "" ? null : value);
    }
}

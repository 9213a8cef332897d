using System.CommandLine;
using ExtAuthz.Core.Documents;
using ExtAuthz.Hosting;
using ExtAuthz.Telemetry;

namespace ExtAuthz.Commands;

internal static class ServeCommand
{
    private static readonly Option<string> Config = ConfigOption.Create();
    private static readonly Option<string> Listen =
        Flag("--listen", "HOST:PORT|unix:PATH", "Where Envoy calls Check and gRPC health [default: 127.0.0.1:9191]");
    private static readonly Option<string> Admin =
        Flag("--admin", "HOST:PORT", "Where /healthz, /readyz and /metrics are [default: 127.0.0.1:9192]");
    private static readonly Option<string> Redis = Flag("--redis", "HOST:PORT", "Share throttles and quotas among replicas");
    private static readonly Option<bool> Shadow = new("--shadow") { Description = "Record refusals, but let the requests through" };
    private static readonly Option<string> LogDecisions =
        Flag("--log-decisions", "denied|all|none", "Which decisions to log [default: denied]");

    public static Command Create()
    {
        var command = new Command("serve", "Answer Envoy's checks. Each flag is also an EXTAUTHZ_* variable")
        {
            Config, Listen, Admin, Redis, Shadow, LogDecisions,
        };
        Examples.Add(
            command,
            "extauthz serve",
            "extauthz serve --listen unix:/run/extauthz/check.sock --admin 0.0.0.0:9192",
            "EXTAUTHZ_LOG_DECISIONS=all extauthz serve --shadow",
            "OTEL_EXPORTER_OTLP_ENDPOINT=http://localhost:4317 extauthz serve");
        command.SetAction(async (parsed, _) =>
        {
            var options = Read(parsed);
            var loaded = ConfigOption.Load(options.ConfigPath, needsValues: true);
            return loaded is null ? ExitCode.BadInput : await Server.RunAsync(options, loaded);
        });
        return command;
    }

    private static Option<string> Flag(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    private static ServeOptions Read(ParseResult parsed) => new(
        parsed.GetRequiredValue(Config),
        ListenAddress.Parse(parsed.SourceOf(Listen), parsed.FlagOrVariable(Listen) ?? "127.0.0.1:9191"),
        ListenAddress.Parse(parsed.SourceOf(Admin), parsed.FlagOrVariable(Admin) ?? "127.0.0.1:9192"),
        parsed.FlagOrVariable(Redis),
        parsed.GetResult(Shadow) is { Implicit: false } ? parsed.GetValue(Shadow) : ReadShadowVariable(),
        (parsed.FlagOrVariable(LogDecisions) ?? "denied").ToLowerInvariant() switch
        {
            "denied" => LoggedDecisions.Denied,
            "all" => LoggedDecisions.All,
            "none" => LoggedDecisions.None,
            var other => throw new UsageException(
                $"{parsed.SourceOf(LogDecisions)} cannot be {SafeText.Quote(other)}; use denied, all or none"),
        });

    private static bool ReadShadowVariable() => CommandLine.Variable(Shadow)?.ToLowerInvariant() switch
    {
        null or "false" or "0" => false,
        "true" or "1" => true,
        var other => throw new UsageException($"{CommandLine.VariableName(Shadow)} cannot be {SafeText.Quote(other)}; use true or false"),
    };
}

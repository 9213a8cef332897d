using System.CommandLine;
using System.Text;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal sealed class EnvoyCommand : Subcommand
{
    private readonly ConfigOption _config;
    private readonly EnvoyFlags _flags = new();
    private readonly Option<string> _output =
        new("--output", "-o") { Description = "Write to this file instead of standard output", HelpName = "FILE" };

    public EnvoyCommand(CommandContext context)
        : base("envoy", "Generate Envoy's config", context)
    {
        _config = new ConfigOption(context);
        AddOptions(_config, _output);
        AddOptions(_flags.All);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "extauthz envoy --output envoy.yaml",
        "extauthz envoy --check unix:/run/extauthz/check.sock --otlp collector:4317",
        "extauthz envoy --port 8443 --tls-cert server.pem --tls-key server.key --client-ca ca.pem",
    ];

    protected override Task<int> RunAsync(ParseResult parsed) => Task.FromResult(Run(parsed));

    private int Run(ParseResult parsed)
    {
        var options = _flags.Read(parsed);
        var loaded = _config.LoadAllowingUnresolved(parsed);
        if (loaded?.Config is not { } config)
        {
            return ExitCode.BadInput;
        }

        var unmet = Requirements.Unmet(loaded, options.Port);
        if (unmet.Count > 0)
        {
            Context.Report(unmet);
            return ExitCode.BadInput;
        }

        var yaml = Encoding.UTF8.GetBytes(Bootstrap.Write(config, options));
        if (parsed.GetValue(_output) is { } outputPath)
        {
            Save(yaml, outputPath, parsed.GetRequiredValue(_config));
        }
        else
        {
            Context.WriteUtf8(yaml);
        }

        return ExitCode.Ok;
    }

    private void Save(byte[] yaml, string outputPath, string configPath)
    {
        try
        {
            var target = Context.Resolve(outputPath);
            if (Path.GetFullPath(target) == Path.GetFullPath(Context.Resolve(configPath)))
            {
                throw new UsageException("--output is the config file itself; choose another file");
            }

            File.WriteAllBytes(target, yaml);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new UsageException($"cannot write {SafeText.Quote(outputPath)} ({error.Message}); check its folder and permissions");
        }
    }
}

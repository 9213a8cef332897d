using System.CommandLine;
using System.Text;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.EnvoyConfig.Live;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal sealed class EnvoyCommand : Subcommand
{
    private readonly ConfigOption _config;
    private readonly EnvoyFlags _flags = new();
    private readonly Option<string> _output =
        new("--output", "-o") { Description = "Write to this file instead of standard output", HelpName = "FILE" };
    private readonly Option<string> _live =
        Flag.WithValue("--live", "DIR", "Write a config folder that Envoy watches and `serve --envoy-dir` updates");

    public EnvoyCommand(CommandContext context)
        : base("envoy", "Generate Envoy's config", context)
    {
        _config = new ConfigOption(context);
        AddOptions(_config, _output, _live);
        AddOptions(_flags.All);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "extauthz envoy --output envoy.yaml",
        "extauthz envoy --live /etc/envoy/live --max-heap-mb 256",
        "extauthz envoy --check unix:/run/extauthz/check.sock --otlp collector:4317",
        "extauthz envoy --port 8443 --tls-cert server.pem --tls-key server.key --client-ca ca.pem",
    ];

    protected override Task<int> RunAsync(ParseResult parsed) => Task.FromResult(Run(parsed));

    private static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"cannot create the folder {SafeText.Quote(path)} ({error.Message}); check its path and permissions");
        }
    }

    private int Run(ParseResult parsed)
    {
        var outputPath = parsed.GetValue(_output);
        var liveFolder = EnvoyFolderFlag.Read(_live.Name, parsed.GetValue(_live), Context);
        if (liveFolder is not null && outputPath is not null)
        {
            throw new UsageException("--live writes a folder and --output a file; give only one");
        }

        var options = _flags.Read(parsed) with { LiveFolder = liveFolder };
        var loaded = _config.LoadAllowingUnresolved(parsed);
        if (loaded?.Config is not { } config)
        {
            return ExitCode.BadInput;
        }

        var unmet = Requirements.FindUnmet(loaded, options);
        if (unmet.Count > 0)
        {
            Context.Report(unmet);
            return ExitCode.BadInput;
        }

        var settings = EnvoySettings.From(config);
        if (liveFolder is not null)
        {
            EnvoyFolderFlag.RefuseToOverwriteConfig(_live.Name, liveFolder, loaded, Context);
            CreateFolder(liveFolder);
            LiveFolderWriter.Write(new DiskFolder(liveFolder), settings, options);
            return ExitCode.Ok;
        }

        var yaml = Encoding.UTF8.GetBytes(Bootstrap.Build(settings, options).ToFileText());
        if (outputPath is not null)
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

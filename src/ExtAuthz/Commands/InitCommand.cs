using System.CommandLine;
using ExtAuthz.Core.Documents;
using ExtAuthz.Starter;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal sealed class InitCommand : Subcommand
{
    private const string NextSteps = """

        Try it:
          extauthz dev --echo &
          curl -H "Authorization: Bearer $(extauthz token --scope read:books)" 127.0.0.1:8080/books/1
        """;

    private readonly ConfigOption _config;

    public InitCommand(CommandContext context)
        : base("init", "Write a starter config, test cases and the editor's schema. Overwrites nothing", context)
    {
        _config = new ConfigOption(context) { Description = "The config file to write, in YAML. The other files go beside it" };
        Add(_config);
    }

    public override IReadOnlyList<string> Examples => ["extauthz init", "extauthz init --config api/extauthz.yaml"];

    protected override Task<int> RunAsync(ParseResult parsed)
    {
        var configPath = parsed.GetRequiredValue(_config);
        if (Path.GetExtension(configPath) is not (".yaml" or ".yml") || Path.GetFileName(configPath) == StarterFiles.Cases)
        {
            throw new UsageException($"`init` cannot write the config to {SafeText.Quote(configPath)}; name it like `api/extauthz.yaml`");
        }

        var written = StarterFiles.Write(configPath, Context);
        Context.Output.WriteLine($"Wrote {SafeText.OneLine(string.Join(", ", written))}");
        if (configPath == ConfigOption.DefaultPath)
        {
            Context.Output.WriteLine(NextSteps);
        }

        return Task.FromResult(ExitCode.Ok);
    }
}

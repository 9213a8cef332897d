using System.CommandLine;
using System.Text;
using ExtAuthz.Core.Documents;
using ExtAuthz.Import;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal sealed class ImportCommand : Subcommand
{
    private readonly Argument<string> _file = new("file") { Description = "An OpenAPI, CloudFormation or SAM file, in YAML or JSON" };
    private readonly Option<string> _api = Flag.WithValue("--api", "NAME", "The API to import, when a template has several");
    private readonly Option<string[]> _set = new("--set")
    {
        Description = "A template parameter, or a value known only after deployment. May be repeated",
        HelpName = "NAME=VALUE",
    };

    private readonly Option<bool> _keepFunctions = new("--keep-functions")
    {
        Description = "Keep Lambda functions and constant mocks as the backends, so that they need no URL",
    };

    private readonly Option<string> _output = Flag.WithValue("--output", "FILE", "Write the config to this file, if the import succeeds");
    private readonly Option<string> _cases = Flag.WithValue("--cases", "FILE", "Write test cases for every route to this file");

    public ImportCommand(CommandContext context)
        : base("import", "Convert an API Gateway definition to a config", context)
    {
        Add(_file);
        AddOptions(_api, _set, _keepFunctions, _output, _cases);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "extauthz import openapi.yaml --output extauthz.yaml --cases cases.yaml",
        "extauthz import template.yaml --api OrdersApi --set Stage=prod --keep-functions",
    ];

    protected override Task<int> RunAsync(ParseResult parsed)
    {
        var values = ReadValues(parsed.GetValue(_set) ?? []);
        var input = parsed.GetRequiredValue(_file);
        var configPath = parsed.GetValue(_output);
        var casesPath = parsed.GetValue(_cases);
        CheckDistinctFiles(input, configPath, casesPath);

        var result = Importer.Run(
            Context.Resolve(input), parsed.GetValue(_api), values, withCases: casesPath is not null, parsed.GetValue(_keepFunctions));
        if (result.Config is not null)
        {
            WriteResult(result.Config, configPath, result.Cases, casesPath);
        }

        Context.Report(result.Errors);
        Context.Error.Write(result.Summary);
        return Task.FromResult(result.Config is null ? ExitCode.BadInput : ExitCode.Ok);
    }

    private void CheckDistinctFiles(params string?[] paths)
    {
        HashSet<string> targets = [];
        foreach (var path in paths.OfType<string>())
        {
            if (path == "")
            {
                throw new UsageException("a file name is empty; check the arguments");
            }

            if (!targets.Add(OutputFiles.TargetOf(Context, path)))
            {
                throw new UsageException($"{SafeText.Quote(path)} is named twice, and would be overwritten; use different files");
            }
        }
    }

    private void WriteResult(string config, string? configPath, string? cases, string? casesPath)
    {
        List<(string Path, string Text)> files = [];
        if (casesPath is not null)
        {
            files.Add((casesPath, cases!));
        }

        if (configPath is not null)
        {
            files.Add((configPath, config));
        }

        OutputFiles.Write(Context, files);
        if (configPath is null)
        {
            Context.WriteUtf8(Encoding.UTF8.GetBytes(config));
        }
    }

    private static Dictionary<string, string> ReadValues(string[] assignments)
    {
        Dictionary<string, string> values = [];
        foreach (var assignment in assignments)
        {
            var parts = assignment.Split('=', 2);
            if (parts.Length != 2 || parts[0] == "")
            {
                // The message does not quote the text, which may be a secret.
                throw new UsageException("a --set is not NAME=VALUE; write it like `--set Stage=prod`");
            }

            if (!values.TryAdd(parts[0], parts[1]))
            {
                throw new UsageException($"--set gives {SafeText.Quote(parts[0])} twice; keep one");
            }
        }

        return values;
    }
}

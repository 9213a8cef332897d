using System.CommandLine;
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

    public ImportCommand(CommandContext context)
        : base("import", "Convert an API Gateway definition to a config", context)
    {
        Add(_file);
        AddOptions(_api, _set);
    }

    public override IReadOnlyList<string> Examples =>
    [
        "extauthz import openapi.yaml > extauthz.yaml",
        "extauthz import template.yaml --api OrdersApi --set Stage=prod > extauthz.yaml",
    ];

    protected override Task<int> RunAsync(ParseResult parsed)
    {
        var values = ReadValues(parsed.GetValue(_set) ?? []);
        var result = Importer.Run(Context.Resolve(parsed.GetRequiredValue(_file)), parsed.GetValue(_api), values);
        Context.Output.Write(result.Config);
        Context.Report(result.Errors);
        Context.Error.Write(result.Summary);
        return Task.FromResult(result.Config is null ? ExitCode.BadInput : ExitCode.Ok);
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

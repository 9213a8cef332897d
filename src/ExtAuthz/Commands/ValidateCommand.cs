using System.CommandLine;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal sealed class ValidateCommand : Subcommand
{
    private readonly ConfigOption _config;
    private readonly Option<bool> _strict = new("--strict") { Description = "Exit with status 2 on a warning too" };

    public ValidateCommand(CommandContext context)
        : base("validate", "Report every error and warning in the config", context)
    {
        _config = new ConfigOption(context);
        AddOptions(_config, _strict);
    }

    public override IReadOnlyList<string> Examples => ["extauthz validate", "extauthz validate --strict --config api/extauthz.yaml"];

    protected override Task<int> RunAsync(ParseResult parsed)
    {
        var loaded = _config.Load(parsed);
        Context.Report(ConfigLoader.InOrder(loaded.Faults.Concat(loaded.Warnings)));
        if (loaded.Complete is not { } config)
        {
            return Task.FromResult(ExitCode.BadInput);
        }

        var path = SafeText.OneLine(parsed.GetRequiredValue(_config));
        if (parsed.GetValue(_strict) && loaded.Warnings.Count > 0)
        {
            Context.Error.WriteLine($"{path} has {Plural.Of(loaded.Warnings.Count, "warning")}, and --strict allows none");
            return Task.FromResult(ExitCode.BadInput);
        }

        List<string> counts = [Plural.Of(config.Routes.Count, "route"), Plural.Of(config.Authorizers.Count, "authorizer")];
        if (loaded.Warnings.Count > 0)
        {
            counts.Add(Plural.Of(loaded.Warnings.Count, "warning"));
        }

        Context.Output.WriteLine($"{path} is valid: {string.Join(", ", counts)}");
        return Task.FromResult(ExitCode.Ok);
    }
}

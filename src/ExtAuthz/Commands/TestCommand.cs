using System.CommandLine;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal sealed class TestCommand : Subcommand
{
    private readonly ConfigOption _config;
    private readonly Argument<string> _cases = new("CASES") { Description = "The file of test cases, in YAML or JSON" };

    public TestCommand(CommandContext context)
        : base("test", "Run test cases against the config, offline", context)
    {
        _config = new ConfigOption(context);
        Add(_cases);
        Add(_config);
    }

    public override IReadOnlyList<string> Examples => ["extauthz test cases.yaml", "extauthz test cases.yaml --config api/extauthz.yaml"];

    protected override async Task<int> RunAsync(ParseResult parsed)
    {
        // Both files are loaded first, so that one run reports the errors of both.
        var (cases, overrides, errors) = CaseReader.Load(parsed.GetRequiredValue(_cases), Context.GetVariable, Context.ReadFile);
        var loaded = LoadConfig(parsed, name => overrides.GetValueOrDefault(name) ?? Context.GetVariable(name));
        Context.Report(loaded.Faults);
        Context.Report(errors);
        if (loaded.Complete is not { } config || errors.Count > 0)
        {
            return ExitCode.BadInput;
        }

        var runner = new CaseRunner(config, TimeProvider.System);
        var failed = 0;
        foreach (var testCase in cases)
        {
            var failure = await RunCaseAsync(runner, testCase);
            PrintResult(testCase, failure);
            if (failure.Count > 0)
            {
                failed++;
            }
        }

        Context.Output.WriteLine($"{cases.Count - failed} passed, {failed} failed");
        return failed == 0 ? ExitCode.Ok : ExitCode.Failed;
    }

    // No case calls a backend or a function, so an example takes the place of an address that is not set.
    private LoadedConfig LoadConfig(ParseResult parsed, Func<string, string?> environment)
    {
        var loaded = _config.Load(parsed, environment);
        if (loaded.Unresolved.Count == 0 || loaded.Root is null)
        {
            return loaded;
        }

        var examples = new ExampleValues(loaded.Root);
        return _config.Load(parsed, name => environment(name) ?? (examples.IsUnusedOffline(name) ? examples[name] : null));
    }

    /// <returns>The lines that describe the failure, or none if the case passed.</returns>
    private static async Task<List<string>> RunCaseAsync(CaseRunner runner, TestCase testCase)
    {
        var explanation = new Explanation();
        var decision = await runner.RunAsync(testCase, explanation);
        var lines = testCase.Expected.Differences(testCase.Request, decision)
            .Select(difference => $"{testCase.Position}: {difference}")
            .ToList();
        if (lines.Count == 0)
        {
            return [];
        }

        var detail = decision.Detail is null ? "" : $": {decision.Detail}";
        lines.Add($"it was {decision.Status} {decision.Reason.Name}{detail}");
        return lines.ConvertAll(new CredentialMask(testCase.Request, explanation).Apply);
    }

    private void PrintResult(TestCase testCase, List<string> failure)
    {
        var mark = failure.Count == 0 ? new Cell("ok", TextStyle.Green) : new Cell("FAIL", TextStyle.Red);
        Context.Output.WriteLine($"{mark.Render(Context.UsesColour, width: 4)}  {SafeText.OneLine(testCase.Name)}");
        foreach (var line in failure)
        {
            Context.Output.WriteLine("      " + SafeText.OneLine(line));
        }
    }
}

using System.CommandLine;
using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal static class TestCommand
{
    public static Command Create()
    {
        var (config, cases) = (ConfigOption.Create(), new Argument<string>("CASES") { Description = "The file of cases, YAML or JSON" });
        var command = new Command("test", "Hold the config against expected results, offline") { cases, config };
        Examples.Add(command, "extauthz test cases.yaml", "extauthz test cases.yaml --config api/extauthz.yaml");
        command.SetAction((parsed, _) => RunAsync(parsed.GetRequiredValue(config), parsed.GetRequiredValue(cases)));
        return command;
    }

    private static async Task<int> RunAsync(string configPath, string casesPath)
    {
        var config = ConfigOption.Load(configPath, needsValues: true)?.Complete;
        var (cases, errors) = CaseReader.Load(casesPath);
        errors.ForEach(Console.Error.WriteLine);
        if (config is null || errors.Count > 0)
        {
            return ExitCode.BadInput;
        }

        var runner = new CaseRunner(config, TimeProvider.System);
        var failed = 0;
        foreach (var testCase in cases)
        {
            var explanation = new Explanation();
            var decision = await runner.RunAsync(testCase, explanation);
            var differences = testCase.Expected.Differences(testCase.Request, decision);
            var mark = differences.Count == 0 ? new Cell("ok", Colour.Green) : new Cell("FAIL", Colour.Red);
            Console.WriteLine($"{mark.Painted(width: 4)}  {SafeText.OneLine(testCase.Name)}");
            if (differences.Count > 0)
            {
                failed++;
                PrintFailure(testCase, decision, explanation, differences);
            }
        }

        Console.WriteLine($"{cases.Count - failed} passed, {failed} failed");
        return failed == 0 ? ExitCode.Ok : ExitCode.Denied;
    }

    private static void PrintFailure(TestCase testCase, Decision decision, Explanation explanation, List<string> differences)
    {
        var credentials = new Credentials(testCase.Request, explanation);
        var verdict = $"it was {decision.Status} {decision.Reason.Name}{(decision.Detail is null ? "" : ": " + decision.Detail)}";
        foreach (var line in differences.Select(difference => $"{testCase.Position}: {difference}").Append(verdict))
        {
            Console.WriteLine("      " + SafeText.OneLine(credentials.Hide(line)));
        }
    }
}

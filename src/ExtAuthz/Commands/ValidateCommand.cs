using System.CommandLine;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

internal static class ValidateCommand
{
    public static Command Create()
    {
        var config = ConfigOption.Create();
        var command = new Command("validate", "Report every error and warning in the config") { config };
        Examples.Add(command, "extauthz validate", "extauthz validate --config api/extauthz.yaml");
        command.SetAction(parsed => Run(parsed.GetRequiredValue(config)));
        return command;
    }

    private static int Run(string path)
    {
        var loaded = ConfigOption.Read(path);
        foreach (var diagnostic in ConfigLoader.InOrder(loaded.Faults.Concat(loaded.Warnings)))
        {
            Console.Error.WriteLine(diagnostic);
        }

        if (loaded.Complete is not { } config)
        {
            return ExitCode.BadInput;
        }

        var warnings = loaded.Warnings.Count > 0 ? $", {Words.Count(loaded.Warnings.Count, "warning")}" : "";
        var counts = $"{Words.Count(config.Routes.Count, "route")}, {Words.Count(config.Authorizers.Count, "authorizer")}{warnings}";
        Console.WriteLine($"{SafeText.OneLine(path)} is valid: {counts}");
        return ExitCode.Ok;
    }
}

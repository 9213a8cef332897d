using System.CommandLine;
using ExtAuthz.Core.Documents;
using ExtAuthz.Import;

namespace ExtAuthz.Commands;

internal static class ImportCommand
{
    public static Command Create()
    {
        var file = new Argument<string>("file") { Description = "An OpenAPI, CloudFormation or SAM file, in YAML or JSON" };
        var api = new Option<string>("--api") { Description = "Which API, when a template has several", HelpName = "NAME" };
        var values = new Option<string[]>("--set")
        {
            Description = "A parameter, or a value known only after deployment. May be repeated",
            HelpName = "NAME=VALUE",
        };
        var command = new Command("import", "Print the config for an existing API Gateway API") { file, api, values };
        Examples.Add(
            command,
            "extauthz import openapi.yaml > extauthz.yaml",
            "extauthz import template.yaml --api OrdersApi --set Stage=prod > extauthz.yaml");
        command.SetAction(result => Run(result.GetRequiredValue(file), result.GetValue(api), result.GetValue(values) ?? []));
        return command;
    }

    private static int Run(string file, string? api, string[] settings)
    {
        Dictionary<string, string> given = [];
        foreach (var pair in settings.Select(setting => setting.Split('=', 2)))
        {
            if (pair is not [{ Length: > 0 } name, var value] || !given.TryAdd(name, value))
            {
                // What has no name may be a secret, and is not shown.
                Console.Error.WriteLine(pair is [{ Length: > 0 } repeated, _]
                    ? $"--set gives {SafeText.Quote(repeated)} twice; keep one"
                    : "a --set is not NAME=VALUE; write it like `--set Stage=prod`");
                return ExitCode.BadInput;
            }
        }

        var result = Importer.Run(file, api, given);
        Console.Out.Write(result.Config);
        foreach (var error in result.Errors)
        {
            Console.Error.WriteLine(error);
        }

        Console.Error.Write(result.Summary);
        return result.Config is null ? ExitCode.BadInput : ExitCode.Ok;
    }
}

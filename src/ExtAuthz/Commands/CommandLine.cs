using System.CommandLine;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig.Live;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

/// <summary>Parses the arguments, runs the command, and turns errors into a message and an exit code.</summary>
internal static class CommandLine
{
    public static RootCommand CreateRoot(CommandContext context)
    {
        var root = new RootCommand("Amazon API Gateway's routes and authorizers for Envoy, as a gRPC ext_authz service.")
        {
            new InitCommand(context),
            new DevCommand(context),
            new TokenCommand(context),
            new ServeCommand(context),
            new ValidateCommand(context),
            new EnvoyCommand(context),
            new RoutesCommand(context),
            new ExplainCommand(context),
            new TestCommand(context),
            new ImportCommand(context),
        };
        HelpWithExamples.Install(
            root,
            ["extauthz init", "extauthz dev --echo", "extauthz explain GET /books/1", "extauthz envoy > envoy.yaml", "extauthz serve"]);
        return root;
    }

    public static async Task<int> RunAsync(string[] args, CommandContext context)
    {
        try
        {
            var exitCode = await InvokeAsync(ExpandHelp(args), context);

            // Without arguments the help is printed, but a script that lost its arguments must still fail.
            return args.Length == 0 ? ExitCode.BadInput : exitCode;
        }
        catch (Exception error) when (error is UsageException or FolderWriteException)
        {
            context.Error.WriteLine($"extauthz: {SafeText.OneLine(error.Message)}");
        }
        catch (DocumentException error)
        {
            context.Error.WriteLine(error.Message);
        }
        catch (IOException error)
        {
            // Read errors arrive as DocumentException, so this is a failed write, such as on a full disk.
            context.Error.WriteLine($"extauthz: {SafeText.OneLine(error.Message)}; check where the output goes");
        }

        return ExitCode.BadInput;
    }

    private static string[] ExpandHelp(string[] args) => args switch
    {
        [] => ["--help"],
        ["help", .. var command] => [.. command, "--help"],
        _ => args,
    };

    private static Task<int> InvokeAsync(string[] args, CommandContext context)
    {
        // Response files are off: an argument that starts with @ is plain text.
        var parsed = CreateRoot(context).Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (UsageErrors.Find(parsed) is { } message)
        {
            throw new UsageException(message);
        }

        return parsed.InvokeAsync(new InvocationConfiguration
        {
            Output = context.Output,
            EnableDefaultExceptionHandler = false,

            // `serve` and `dev` handle signals themselves.
            ProcessTerminationTimeout = null,
        });
    }
}

using System.CommandLine;
using System.CommandLine.Invocation;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Commands;

internal static class ExitCode
{
    public const int Ok = 0;
    public const int Denied = 1;
    public const int BadInput = 2;
}

/// <summary>A flag, or what it names, is wrong. The message reads <c>what; fix</c>.</summary>
internal sealed class UsageException(string message) : Exception(message);

internal static class CommandLine
{
    public static async Task<int> RunAsync(RootCommand root, string[] args)
    {
        Examples.ShowInHelp(root);

        // An argument that starts with @ is text, not the name of a file of arguments.
        var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (parsed.Action is ParseErrorAction)
            {
                var command = parsed.CommandResult.Command == root ? "" : parsed.CommandResult.Command.Name + " ";
                throw new UsageException($"{string.Join(' ', parsed.Errors.Select(error => error.Message).Distinct())} See `extauthz {command}--help`.");
            }

            // `serve` handles its own signals.
            var status = await parsed.InvokeAsync(new InvocationConfiguration { ProcessTerminationTimeout = null, EnableDefaultExceptionHandler = false });
            return args.Length == 0 ? ExitCode.BadInput : status;
        }
        catch (Exception error) when (error is UsageException or DocumentException)
        {
            Console.Error.WriteLine(error is UsageException ? $"extauthz: {SafeText.OneLine(error.Message)}" : error.Message);
            return ExitCode.BadInput;
        }
    }

    /// <summary>The flag if it was given, else its <c>EXTAUTHZ_*</c> variable, else null.</summary>
    public static string? FlagOrVariable(this ParseResult parsed, Option<string> option) => parsed.GetValue(option) ?? Variable(option);

    public static string? Variable(Option option) => Environment.GetEnvironmentVariable(VariableName(option)) is { Length: > 0 } value ? value : null;

    public static string VariableName(Option option) => "EXTAUTHZ_" + option.Name.TrimStart('-').Replace('-', '_').ToUpperInvariant();
}

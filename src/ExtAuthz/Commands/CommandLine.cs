using System.CommandLine;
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
        string[] words = args switch { [] => ["--help"], ["help", .. var rest] => [.. rest, "--help"], _ => args };
        var parsed = root.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
        try
        {
            if (UsageErrors.Find(parsed) is { } message)
            {
                throw new UsageException(message);
            }

            // `serve` handles its own signals.
            var status = await parsed.InvokeAsync(new() { ProcessTerminationTimeout = null, EnableDefaultExceptionHandler = false });
            return args.Length == 0 ? ExitCode.BadInput : status;
        }
        catch (Exception error) when (error is UsageException or DocumentException)
        {
            Console.Error.WriteLine(error is UsageException ? $"extauthz: {SafeText.OneLine(error.Message)}" : error.Message);
            return ExitCode.BadInput;
        }
        catch (IOException error)
        {
            // Whatever reads a file reports its own errors, so this is the output, as on a full disk.
            Console.Error.WriteLine($"extauthz: {SafeText.OneLine(error.Message)}; check where the output goes");
            return ExitCode.BadInput;
        }
    }

    /// <summary>The flag if it was given, else its <c>EXTAUTHZ_*</c> variable, else null.</summary>
    public static string? FlagOrVariable(this ParseResult parsed, Option<string> option) => parsed.GetValue(option) ?? Variable(option);

    /// <summary>Where the value came from, so that an error points at what the user has to change.</summary>
    public static string SourceOf(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is null && Variable(option) is not null ? VariableName(option) : option.Name;

    public static string? Variable(Option option) =>
        Environment.GetEnvironmentVariable(VariableName(option)) is { Length: > 0 } value ? value : null;

    public static string VariableName(Option option) => "EXTAUTHZ_" + option.Name.TrimStart('-').Replace('-', '_').ToUpperInvariant();
}

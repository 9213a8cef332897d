using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Commands;

/// <summary>Replaces the parser's error messages, which echo stray arguments. A stray argument may be an unquoted token.</summary>
internal static class UsageErrors
{
    // Anything longer may be a secret, and is not echoed.
    private const int MaxFlagLength = 30;

    /// <summary>The error message, or null when the command line is valid.</summary>
    public static string? Find(ParseResult parsed)
    {
        var hasParseError = parsed.Action is ParseErrorAction;
        var wouldRunCommand = parsed.Action == parsed.CommandResult.Command.Action;
        if ((hasParseError || wouldRunCommand) && FindUnknownFlag(parsed) is { } flag)
        {
            return DescribeUnknownFlag(parsed, flag);
        }

        return hasParseError ? DescribeParseError(parsed) : null;
    }

    private static string? FindUnknownFlag(ParseResult parsed)
    {
        if (parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash))
        {
            return null;
        }

        // The parser takes a misspelt flag as the value of any argument that still lacks one.
        var arguments = parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value);

        // After a misspelt command, its valid flags are unmatched too.
        var unmatched = parsed.CommandResult.Command is RootCommand ? parsed.UnmatchedTokens.Take(1) : parsed.UnmatchedTokens;
        return arguments.Concat(unmatched).Select(text => text.Split('=')[0]).FirstOrDefault(LooksLikeFlag);
    }

    private static bool LooksLikeFlag(string text)
    {
        var isShortFlag = text.Length == 2 && text[0] == '-';
        var isLongFlag = text.StartsWith("--", StringComparison.Ordinal) && text.Length <= MaxFlagLength;
        return isShortFlag || isLongFlag;
    }

    private static string DescribeUnknownFlag(ParseResult parsed, string flag)
    {
        var command = parsed.CommandResult.Command;
        if (command is RootCommand || parsed.Tokens[0].Type != TokenType.Command)
        {
            return $"expected a command before {SafeText.Quote(flag)}; {SeeHelp(command)}";
        }

        return $"`{command.Name}` has no flag {SafeText.Quote(flag)}; {Suggest(flag, command.Options) ?? SeeHelp(command)}";
    }

    private static string DescribeParseError(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;
        if (parsed.UnmatchedTokens.Count > 0 && command is RootCommand)
        {
            var word = parsed.UnmatchedTokens[0];
            return $"there is no command {SafeText.Quote(word)}; {Suggest(word, command.Subcommands) ?? SeeHelp(command)}";
        }

        if (parsed.UnmatchedTokens.Count > 0)
        {
            return $"`{command.Name}` got more arguments than it takes; {FixForExtraArgument(command)}";
        }

        var missing = command.Arguments.FirstOrDefault(argument => parsed.GetResult(argument) is null or { Tokens.Count: 0 });
        if (missing is not null)
        {
            return $"`{command.Name}` needs {missing.Name}; {SeeHelp(command)}";
        }

        return $"{parsed.Errors[0].Message.TrimEnd('.')}; {SeeHelp(command)}";
    }

    private static string FixForExtraArgument(Command command)
    {
        if (command.Options.Any(option => option.Name == "--header"))
        {
            return $"put a header in quotes, as in -H 'name: value', or {SeeHelp(command)}";
        }

        if (command.Options.Any(option => option is ConfigOption))
        {
            return $"name the config with --config FILE, or {SeeHelp(command)}";
        }

        return SeeHelp(command);
    }

    private static string? Suggest(string word, IEnumerable<Symbol> known) =>
        Spelling.Closest(word, known.Select(symbol => symbol.Name)) is { } closest ? $"did you mean `{closest}`?" : null;

    private static string SeeHelp(Command command) =>
        command is RootCommand ? "see `extauthz --help`" : $"see `extauthz {command.Name} --help`";
}

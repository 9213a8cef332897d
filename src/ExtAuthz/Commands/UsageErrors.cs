using System.CommandLine;
using System.CommandLine.Invocation;
using System.CommandLine.Parsing;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Commands;

/// <summary>Words the parser's errors. Its own would quote a stray argument, which may be a token that lost its quotes.</summary>
internal static class UsageErrors
{
    /// <summary>Null when the command line is fine.</summary>
    public static string? Find(ParseResult parsed)
    {
        var (command, failed) = (parsed.CommandResult.Command, parsed.Action is ParseErrorAction);
        var help = command is RootCommand ? "see `extauthz --help`" : $"see `extauthz {command.Name} --help`";
        if ((failed || parsed.Action == command.Action) && UnknownFlag(parsed) is { } flag)
        {
            return command is RootCommand || parsed.Tokens[0].Type != TokenType.Command
                ? $"expected a command before {SafeText.Quote(flag)}; {help}"
                : $"`{command.Name}` has no flag {SafeText.Quote(flag)}; {Suggest(flag, command.Options.Select(each => each.Name), help)}";
        }

        return !failed ? null : (command, parsed.UnmatchedTokens) switch
        {
            (RootCommand, [var word, ..]) =>
                $"there is no command {SafeText.Quote(word)}; {Suggest(word, command.Subcommands.Select(each => each.Name), help)}",
            (_, [_, ..]) => $"`{command.Name}` got more arguments than it takes; {WhereItBelongs(command)}{help}",
            _ when command.Arguments.FirstOrDefault(each => parsed.GetResult(each) is null or { Tokens: [] }) is { } missing =>
                $"`{command.Name}` needs {missing.Name}; {help}",
            _ => $"{parsed.Errors[0].Message.TrimEnd('.')}; {help}",
        };
    }

    // The parser takes a misspelt flag for an argument wherever one is still wanted.
    private static string? UnknownFlag(ParseResult parsed) => parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash)
        ? null
        : parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens, (_, token) => token.Value)
            .Concat(parsed.UnmatchedTokens.Take(parsed.CommandResult.Command is RootCommand ? 1 : int.MaxValue))
            .Select(text => text.Split('=')[0])
            .FirstOrDefault(text => text is ['-', _] or ['-', '-', ..] && text.Length <= 30);

    private static string Suggest(string word, IEnumerable<string> known, string otherwise) =>
        Spelling.Closest(word, known) is { } near ? $"did you mean `{near}`?" : otherwise;

    private static string WhereItBelongs(Command command) =>
        command.Options.Any(option => option.Name == "--header") ? "put a header in quotes, as in -H 'name: value', or "
        : command.Options.Any(option => option.Name == "--config") ? "name the config with --config FILE, or "
        : "";
}

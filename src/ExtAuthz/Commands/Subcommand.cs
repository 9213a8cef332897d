using System.CommandLine;
using ExtAuthz.Terminal;

namespace ExtAuthz.Commands;

/// <summary>A command of <c>extauthz</c>. It reaches the console, files and variables only through <see cref="Context"/>.</summary>
internal abstract class Subcommand : Command
{
    protected Subcommand(string name, string description, CommandContext context)
        : base(name, description)
    {
        Context = context;
        SetAction((parsed, _) => RunAsync(parsed));
    }

    /// <summary>Command lines for the end of the help.</summary>
    public abstract IReadOnlyList<string> Examples { get; }

    protected CommandContext Context { get; }

    /// <returns>An <see cref="ExitCode"/>.</returns>
    /// <exception cref="UsageException">A flag or argument is invalid.</exception>
    protected abstract Task<int> RunAsync(ParseResult parsed);

    protected void AddOptions(params IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            Add(option);
        }
    }
}

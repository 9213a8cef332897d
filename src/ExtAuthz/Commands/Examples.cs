using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace ExtAuthz.Commands;

/// <summary>Ends each command's help with examples.</summary>
internal sealed class Examples(SynchronousCommandLineAction help) : SynchronousCommandLineAction
{
    private static readonly Dictionary<Command, string[]> Lines = [];

    public override bool ClearsParseErrors => true;

    public static void Add(Command command, params string[] lines) => Lines[command] = lines;

    public static void ShowInHelp(RootCommand root)
    {
        var option = root.Options.OfType<HelpOption>().Single();
        option.Action = new Examples((SynchronousCommandLineAction)option.Action!);
    }

    public override int Invoke(ParseResult parseResult)
    {
        var status = help.Invoke(parseResult);
        if (Lines.TryGetValue(parseResult.CommandResult.Command, out var lines))
        {
            Console.WriteLine("Examples:");
            Array.ForEach(lines, line => Console.WriteLine("  " + line));
        }

        return status;
    }
}

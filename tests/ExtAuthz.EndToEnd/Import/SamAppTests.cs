using System.Text.RegularExpressions;
using ExtAuthz.EndToEnd.Dev;

namespace ExtAuthz.EndToEnd.Import;

/// <summary>Runs the migration guide's example as it is written, apart from its ports.</summary>
[Slow]
public sealed partial class SamAppTests
{
    private const int FunctionHosts = 4;

    [Fact]
    public async Task SamApp_IsImportedStartedAndCalled_AsTheGuideShows()
    {
        Shell.SkipUnlessPresent();
        NodeJs.SkipIfAbsent();
        Python.SkipIfAbsent();
        using var workspace = new Workspace();
        CopyExamples(workspace.Folder);
        var blocks = ReadBlocks();
        var start = blocks[0];
        var calls = blocks[1];
        var shown = blocks[2];

        await using var app = Script(workspace, $"{Shell.StopJobsAtExit}\n{start}").Start();
        await app.WaitForLine(line => line.Contains("Listening on "), "dev listened");
        await app.WaitForLine(_ => app.Output.Count(IsHostReady) == FunctionHosts, "every function host listened");
        var printed = (await Script(workspace, calls).Run()).EnsureSuccess().Stdout;

        Assert.Equal(shown, printed.Replace("\r", ""));
    }

    private static bool IsHostReady(string line) => line.StartsWith("listening on ", StringComparison.Ordinal);

    private static List<string> ReadBlocks()
    {
        var sections = Repository.Read("docs/migration.md").Split("\n## ");
        var section = sections.Single(text => text.StartsWith("An example", StringComparison.Ordinal));
        var freePorts = Port().Matches(section).Select(port => port.Value).Distinct().ToDictionary(port => port, _ => $"{Ports.Free()}");
        section = section.Replace("extauthz dev\n", "extauthz dev --proxy builtin --port 8080\n");
        section = Port().Replace(section, port => freePorts[port.Value]);
        return [.. CodeBlock().Matches(section).Select(block => block.Groups["code"].Value)];
    }

    private static void CopyExamples(TempFolder folder)
    {
        var examples = Repository.PathOf("examples");
        foreach (var file in Directory.EnumerateFiles(examples, "*", SearchOption.AllDirectories))
        {
            folder.Write(Path.GetRelativePath(examples, file), File.ReadAllText(file));
        }
    }

    private static Command Script(Workspace workspace, string text)
    {
        var script = Shell.Script(text) with { Folder = workspace.Folder.PathOf("sam-app") };
        script.Environment["XDG_CONFIG_HOME"] = workspace.Home.Root;
        return script;
    }

    [GeneratedRegex(@"```\w+\n(?<code>(?s:.*?))```")]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"\b(?:8080|900[0-9])\b")]
    private static partial Regex Port();
}

using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Dev;

[Slow]
public sealed partial class TutorialTests
{
    [Fact]
    public async Task Tutorial_PrintsEveryLineThatItShows_AndExportsItsTrace()
    {
        Shell.SkipUnlessPresent();
        await using var collector = await Collector.Start(grpc: true);
        var blocks = Blocks(Repository.Read("docs/tutorial.md").Replace("http://127.0.0.1:4317", collector.Url));

        var output = await Run(blocks["sh"]);

        // By substring, since a line of `dev` may land in the middle of another command's output.
        var printed = Mask(output);
        var shown = blocks["text"].SelectMany(block => block.Split('\n')).Select(Mask).Where(line => line is not ("" or "...")).ToList();
        Assert.NotEmpty(shown);
        Assert.All(shown, line => Assert.True(printed.Contains(line), $"Not printed: {line}\n\nPrinted:\n{output}"));

        var check = Assert.Single(collector.Spans, span => span.Name == "extauthz.check");
        Assert.Equal("missing_scope", check["extauthz.reason"]);
        Assert.Equal("extauthz.proxy", Assert.Single(collector.Spans, span => span.Id == check.ParentId).Name);
        Assert.Contains($"trace {check.TraceId}", output);
    }

    [Fact]
    public async Task ReadmesThreeLines_GiveA200_FromAnEmptyFolder()
    {
        Shell.SkipUnlessPresent();
        var lines = Assert.Single(Blocks(Repository.Read("README.md"))["sh"], block => block.Contains("extauthz init"));

        Assert.Contains("\"x-auth-principal\": \"dev\"", await Run([lines]));
    }

    // A block after the comment `<!-- not run: WHY -->` is left out.
    private static ILookup<string, string> Blocks(string markdown) => CodeBlock().Matches(markdown)
        .Where(match => !match.Groups["skip"].Success)
        .ToLookup(match => match.Groups["language"].Value, match => match.Groups["code"].Value);

    private static async Task<string> Run(IEnumerable<string> blocks)
    {
        using var workspace = new Workspace();
        var port = Ports.Free();

        // On a busy machine `dev &` may lose the race against the next line, which nobody who types would notice.
        var text = string.Join("\necho\n", blocks)
            .Replace("extauthz dev ", $"extauthz dev --proxy builtin --port {port} ")
            .Replace("127.0.0.1:8080", $"127.0.0.1:{port}")
            .Replace("curl ", "curl --retry 60 --retry-delay 1 --retry-connrefused ");
        var script = Shell.Script($"{Shell.StopJobsAtExit}\n{text}") with { Folder = workspace.Folder.Root };
        script.Environment["XDG_CONFIG_HOME"] = workspace.Home.Root;
        return (await script.Run()).EnsureSuccess().Stdout.Replace($"127.0.0.1:{port}", "127.0.0.1:8080");
    }

    private static string Mask(string line) => Volatile().Replace(line, "*").Trim();

    [GeneratedRegex(@"(?<skip><!-- not run:.*-->\n)?```(?<language>\w+)\n(?<code>(?s:.*?))```")]
    private static partial Regex CodeBlock();

    [GeneratedRegex(@"\d\d:\d\d:\d\d|[0-9a-f]{32}|expires in \d+ s")]
    private static partial Regex Volatile();
}

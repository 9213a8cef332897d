namespace ExtAuthz.EndToEnd.Import;

/// <summary>Holds our reading of SAM against AWS's own translator, which turns SAM's rules into plain OpenAPI.</summary>
[Slow]
public sealed class SamTranslatorTests
{
    private const string Folder = "tests/ExtAuthz.EndToEnd/Import";

    [Fact]
    public async Task Template_ImportsAsItsTranslationDoes()
    {
        var isInstalled = (await Python.Command("-c", "import samtranslator").Run()).ExitCode == 0;
        Assert.SkipUnless(isInstalled, "This test needs `pip install aws-sam-translator`.");
        var python = Python.Command($"{Folder}/translate_sam.py", $"{Folder}/sam.yaml") with { Timeout = TimeSpan.FromMinutes(3) };
        using var folder = new TempFolder();
        var translated = folder.Write("translated.json", (await python.Run()).EnsureSuccess().Stdout);

        foreach (var (api, routes) in new[] { ("ServerlessHttpApi", 1), ("Http", 8), ("Rest", 7), ("Documented", 3) })
        {
            var expected = await Import(translated, api);

            Assert.Equal(routes, expected.SkipWhile(line => line != "routes:").Count() - 1);
            Assert.Equal(Comparable(expected), Comparable(await Import($"{Folder}/sam.yaml", api)));
            Assert.Equal(
                (await Import(translated, api, "--keep-functions")).Order(),
                (await Import($"{Folder}/sam.yaml", api, "--keep-functions")).Order());
        }
    }

    private static async Task<string[]> Import(string file, string api, params string[] flags)
    {
        var result = await Cli.Run(["import", file, "--api", api, .. flags]);
        return result.EnsureSuccess().Stdout.Split('\n', StringSplitOptions.RemoveEmptyEntries);
    }

    // The translator lists OPTIONS among the CORS methods, which no browser asks about.
    private static IEnumerable<string> Comparable(string[] lines) => lines.Select(line => line.Replace(", OPTIONS]", "]")).Order();
}

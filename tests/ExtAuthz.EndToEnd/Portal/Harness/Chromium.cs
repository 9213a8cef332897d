using System.Text.Json;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Portal.Harness;

/// <summary>Runs a script of <c>tests/node/portal</c> in headless Chromium. Without it the calling test is skipped.</summary>
internal static class Chromium
{
    private static readonly string[] Names = ["chromium", "google-chrome"];

    private static readonly string? Program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .SelectMany(folder => Names.Select(name => Path.Combine(folder, name)))
        .FirstOrDefault(File.Exists);

    public static void SkipIfAbsent()
    {
        NodeJs.SkipIfAbsent();
        Assert.SkipWhen(Program is null, "This test needs chromium or google-chrome on the PATH.");
    }

    public static async Task<JsonNode> Run(string script, object input)
    {
        var node = await NodeJs.Command($"portal/{script}");
        var command = node with { Environment = new() { ["CHROMIUM"] = Program }, Timeout = TimeSpan.FromMinutes(8) };
        return (await command.Run(JsonSerializer.Serialize(input))).EnsureSuccess().Json;
    }
}

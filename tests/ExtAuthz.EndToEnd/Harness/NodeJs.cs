using System.Text.Json;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>Runs scripts in <c>tests/node</c>, with its packages installed. Without Node the calling test is skipped.</summary>
internal static class NodeJs
{
    private static readonly Lazy<Task> Packages = new(() => InstallOnce.Run(
        (OperatingSystem.IsWindows() ? new Command("cmd", "/c", "npm", "ci") : new Command("npm", "ci")) with { Folder = Folder },
        Path.Combine(Folder, "node_modules"),
        Repository.Read("tests/node/package-lock.json")));

    public static string Folder => Repository.PathOf("tests/node");

    public static bool IsInstalled { get; } =
        Harness.Command.Exists("node") && (OperatingSystem.IsWindows() || Harness.Command.Exists("npm"));

    public static void SkipIfAbsent() => Assert.SkipUnless(IsInstalled, "This test needs Node.js 20 or later, and npm, on the PATH.");

    /// <summary>Installing the packages takes over a minute in a new clone, so a test that calls this is <c>[Slow]</c>.</summary>
    public static async Task<Command> Command(params string[] arguments)
    {
        var command = WithoutPackages(arguments);
        await Packages.Value;
        return command;
    }

    public static Command WithoutPackages(params string[] arguments)
    {
        SkipIfAbsent();
        return new Command("node", arguments) { Folder = Folder };
    }

    /// <summary>Runs a script that reads JSON from its standard input and prints JSON.</summary>
    public static async Task<JsonNode> Call(string script, object? input = null) =>
        (await (await Command(script)).Run(JsonSerializer.Serialize(input))).EnsureSuccess().Json;
}

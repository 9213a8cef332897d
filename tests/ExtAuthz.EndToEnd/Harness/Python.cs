namespace ExtAuthz.EndToEnd.Harness;

/// <summary>Runs Python at the root of the repository. Without Python the calling test is skipped.</summary>
internal static class Python
{
    public static bool IsInstalled { get; } = !OperatingSystem.IsWindows() && Harness.Command.Exists("python3");

    public static void SkipIfAbsent() => Assert.SkipUnless(IsInstalled, "This test needs python3 on the PATH.");

    public static Command Command(params string[] arguments)
    {
        SkipIfAbsent();
        return new Command("python3", ["-B", "-u", .. arguments]) { Folder = Repository.Root };
    }

    /// <summary>As <see cref="Command"/>, with one pip requirement (<c>name==version</c>) installed under <c>artifacts</c>.</summary>
    public static async Task<Command> CommandWith(string requirement, params string[] arguments)
    {
        var folder = Repository.PathOf($"artifacts/python/{requirement}");
        var pip = Command("-m", "pip", "install", "--quiet", "--upgrade", "--target", folder, requirement);
        await InstallOnce.Run(pip, folder, requirement);
        return Command(arguments) with { Environment = new() { ["PYTHONPATH"] = folder } };
    }
}

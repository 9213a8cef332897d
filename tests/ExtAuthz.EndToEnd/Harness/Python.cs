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
}

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>Runs the lines that the docs and the demo tell users to type.</summary>
internal static class Shell
{
    public const string StopJobsAtExit = "trap 'kill $(jobs -p) 2>/dev/null || true; wait' EXIT";

    public static void SkipUnlessPresent() =>
        Assert.SkipUnless(!OperatingSystem.IsWindows() && Command.Exists("bash") && Command.Exists("curl"), "Needs bash and curl.");

    /// <summary>A script that stops at its first failure, and has <c>extauthz</c> on its PATH.</summary>
    public static Command Script(string text) => new("bash", "-e", "-c", text)
    {
        Environment = new()
        {
            ["PATH"] = Path.GetDirectoryName(ServiceProcess.Executable) + Path.PathSeparator + Environment.GetEnvironmentVariable("PATH"),
            ["no_proxy"] = "*",
        },
    };
}

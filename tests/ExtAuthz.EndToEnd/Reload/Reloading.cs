namespace ExtAuthz.EndToEnd.Reload;

internal static class Reloading
{
    /// <summary>Makes a change, and waits for the line that says what came of it.</summary>
    public static Task<LogEntry> After(this Service service, Action change)
    {
        var before = Outcomes(service).Count();
        change();
        return Wait.For(() => Outcomes(service).ElementAtOrDefault(before) is { } line ? new LogEntry(line) : null, "a reload");
    }

    /// <summary>Rewrites the config and sends SIGHUP, which saves the second that the watcher's two polls take.</summary>
    public static async Task Reload(this Service service, string config)
    {
        var outcome = await service.After(() =>
        {
            service.Rewrite(config);
            if (!OperatingSystem.IsWindows())
            {
                service.Process.Send(Signal.Hangup);
            }
        });
        Assert.True(outcome.Event == "reloaded", $"{outcome}");
    }

    private static IEnumerable<string> Outcomes(Service service) =>
        service.Process.Output.Where(line => line.Contains("\"event\":\"reload"));
}

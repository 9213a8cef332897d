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

    public static async Task Reload(this Service service, string config)
    {
        var outcome = await service.After(() => service.Rewrite(config));
        Assert.True(outcome.Event == "reloaded", $"{outcome}");
    }

    private static IEnumerable<string> Outcomes(Service service) =>
        service.Process.Output.Where(line => line.Contains("\"event\":\"reload"));
}

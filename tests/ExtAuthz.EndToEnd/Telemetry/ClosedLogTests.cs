namespace ExtAuthz.EndToEnd.Telemetry;

[Slow]
public sealed class ClosedLogTests
{
    [Fact]
    public async Task ReaderCloses_ChecksAreStillAnswered_AndEachLostLineIsCounted()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a named pipe.");
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", "routes: {GET /a: {authorizer: none}}");

        // `head` passes on the lines `listening` and `ready`, and ends.
        const string Script = """
            mkfifo log
            (head -n 2 log; echo closed) &
            exec "$0" serve --listen 127.0.0.1:0 --admin 127.0.0.1:0 >log
            """;
        await using var service = new Command("sh", "-c", Script, ServiceProcess.Executable) { Folder = folder.Root }.Start();
        var (listen, admin) = await ServiceProcess.WaitForAddresses(service);
        await service.WaitForLine(line => line == "closed", "the reader closed");
        using var client = new CheckClient(listen);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });

        for (var check = 0; check < 3; check++)
        {
            Assert.Equal((404, "no_route"), (await client.Check(Request.Get("/b").ToCheck(), [])).Outcome);
        }

        await Wait.Until(
            async () => new Metrics(await http.GetStringAsync($"http://{admin}/metrics")).Sum("extauthz_log_dropped_total") >= 3,
            "three dropped lines");
        Assert.Equal(0, await service.Stop());
    }
}

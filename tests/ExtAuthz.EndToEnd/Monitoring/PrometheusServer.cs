using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Monitoring;

/// <summary>A real Prometheus on loopback that scrapes one target. Without the program the calling test is skipped.</summary>
internal sealed class PrometheusServer : IAsyncDisposable
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Wait.Limit };

    private readonly TempFolder _folder = new();
    private readonly string _address = $"127.0.0.1:{Ports.Free()}";
    private readonly ChildProcess _process;

    private PrometheusServer(string target)
    {
        var config = _folder.Write("prometheus.yaml", $$"""
            scrape_configs:
              - {job_name: api, scrape_interval: 1s, static_configs: [{targets: ["{{target}}"]}]}
            """);
        string[] flags = [$"--config.file={config}", $"--storage.tsdb.path={_folder.PathOf("data")}", $"--web.listen-address={_address}"];
        _process = new Command("prometheus", flags).Start();
    }

    public static async Task<PrometheusServer> Start(string target)
    {
        Assert.SkipUnless(Command.Exists("prometheus"), "This test needs prometheus on the PATH.");
        var server = new PrometheusServer(target);
        try
        {
            await Wait.Until(server.IsReady, "Prometheus to start");
            return server;
        }
        catch
        {
            await server.DisposeAsync();
            throw;
        }
    }

    public async Task<int> CountSeries(string expression)
    {
        var answer = await Http.GetStringAsync($"http://{_address}/api/v1/query?query={Uri.EscapeDataString(expression)}");
        return JsonNode.Parse(answer).At("data/result").Items().Count();
    }

    public async ValueTask DisposeAsync()
    {
        await _process.DisposeAsync();
        _folder.Dispose();
    }

    private bool IsReady()
    {
        Assert.False(_process.HasExited, $"Prometheus ended:\n{_process}");
        return _process.Errors.Any(line => line.Contains("Server is ready to receive web requests"));
    }
}

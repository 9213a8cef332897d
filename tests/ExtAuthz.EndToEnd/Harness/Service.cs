using System.Net;
using Envoy.Service.Auth.V3;
using Grpc.Net.Client;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>A real <c>extauthz serve</c> on free ports. When it is disposed of, all that it wrote goes through the leak check.</summary>
internal sealed class Service : IAsyncDisposable
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Wait.Limit };

    private readonly bool _ownsFolder;
    private CheckClient? _client;
    private string _lastMetrics = "";

    private Service(ChildProcess process, Collector collector, TempFolder folder, bool ownsFolder) =>
        (Process, Collector, Folder, _ownsFolder) = (process, collector, folder, ownsFolder);

    public ChildProcess Process { get; }

    public Collector Collector { get; }

    public TempFolder Folder { get; }

    public Secrets Secrets { get; } = new();

    public string ConfigPath => Folder.PathOf("extauthz.yaml");

    /// <summary><c>HOST:PORT</c> or <c>unix:PATH</c>.</summary>
    public string Listen { get; private set; } = "";

    public string Admin { get; private set; } = "";

    public GrpcChannel Channel => _client!.Channel;

    public IReadOnlyList<LogEntry> Log => [.. Process.Output.Select(line => new LogEntry(line))];

    /// <summary>A null config leaves <c>extauthz.yaml</c> as it is in <see cref="ServiceOptions.Folder"/>.</summary>
    public static async Task<Service> Start(string? config, ServiceOptions? options = null)
    {
        options ??= new ServiceOptions();
        var folder = options.Folder ?? new TempFolder();
        foreach (var (name, text) in config is null ? options.Files : options.Files.Append(new("extauthz.yaml", config)))
        {
            folder.Write(name, text);
        }

        var collector = await Collector.Start();
        var service = new Service(Serve(options, folder, collector).Start(), collector, folder, ownsFolder: options.Folder is null);
        try
        {
            (service.Listen, service.Admin) = await ServiceProcess.WaitForAddresses(service.Process);
            service._client = new CheckClient(service.Listen);
            if (options.WaitUntilReady)
            {
                await ServiceProcess.WaitUntilReady(service.Admin);
                await ServiceProcess.WaitForLateKeys(service.Process);
            }

            return service;
        }
        catch
        {
            await service.DisposeAsync();
            throw;
        }
    }

    /// <summary>Checks <c>GET /books/1</c>, with a bearer token if there is one.</summary>
    public Task<Answer> Check(string line, string? token = null) => Check(Request.Parse(line).Bearer(token));

    public Task<Answer> Check(Request request, TimeSpan? timeout = null, CancellationToken cancel = default) =>
        Check(request.ToCheck(), request.CallHeaders, timeout, cancel);

    public Task<Answer> Check(
        CheckRequest check, IEnumerable<(string, string)>? callHeaders = null, TimeSpan? timeout = null, CancellationToken cancel = default)
    {
        Secrets.Remember(check);
        return _client!.Check(check, callHeaders ?? [], timeout, cancel);
    }

    public void Rewrite(string config) => Folder.Write("extauthz.yaml", config);

    /// <summary>Waits until the event has been logged this many times since the start, and returns the last of those.</summary>
    public async Task<LogEntry> WaitForEvent(string name, int count = 1)
    {
        var marker = $"\"event\":\"{name}\"";
        return new(await Wait.For(() => Process.Output.Where(line => line.Contains(marker)).ElementAtOrDefault(count - 1), marker));
    }

    public Task<LogEntry> WaitForEvent(string name, Func<LogEntry, bool> matches) =>
        Wait.For(() => Log.FirstOrDefault(entry => entry.Event == name && matches(entry)), $"the event {name}");

    public async Task<LogEntry> WaitForDecision(Request request) =>
        new(await Process.WaitForLine(line => line.Contains(request.RequestId), $"the decision on {request} was logged"));

    public async Task<(HttpStatusCode Status, string Body)> GetAdmin(string path)
    {
        using var reply = await Http.GetAsync($"http://{Admin}{path}");
        return (reply.StatusCode, await reply.Content.ReadAsStringAsync());
    }

    public async Task<Metrics> ReadMetrics() => new(_lastMetrics = (await GetAdmin("/metrics")).Body);

    /// <summary>Stops it with SIGTERM and returns its exit code. Its log and its spans are then complete.</summary>
    public async Task<int> Stop()
    {
        try
        {
            await (Admin == "" || Process.HasExited ? Task.CompletedTask : ReadMetrics());
        }
        catch (HttpRequestException)
        {
            // The test has signalled it already.
        }

        return await Process.Stop();
    }

    public IEnumerable<string> FindLeaks() =>
        Secrets.FindIn([.. Process.Output, .. Process.Errors, .. Collector.Exports.Select(export => export.Text), _lastMetrics]);

    public async ValueTask DisposeAsync()
    {
        _client?.Dispose();
        await using (Collector)
        await using (Process)
        {
            await Stop();
        }

        if (_ownsFolder)
        {
            Folder.Dispose();
        }

        LeakCheck.Report([.. FindLeaks().Take(5)]);
    }

    // The harness's own settings are variables, so that a test's flags win over them.
    private static Command Serve(ServiceOptions options, TempFolder folder, Collector collector)
    {
        var environment = new Dictionary<string, string?>
        {
            ["EXTAUTHZ_LISTEN"] = options.UnixSocket ? $"unix:{folder.PathOf("check.sock")}" : "127.0.0.1:0",
            ["EXTAUTHZ_ADMIN"] = "127.0.0.1:0",
            ["EXTAUTHZ_FUNCTIONS"] = "127.0.0.1:0",
        };
        if (options.Observed)
        {
            environment["EXTAUTHZ_LOG_DECISIONS"] = "all";
            environment["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url;
            environment["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
            environment["OTEL_BSP_SCHEDULE_DELAY"] = "100";
        }

        foreach (var (name, value) in options.Environment)
        {
            environment[name] = value;
        }

        return Cli.Command(["serve", .. options.Arguments]) with { Folder = folder.Root, Environment = environment };
    }
}

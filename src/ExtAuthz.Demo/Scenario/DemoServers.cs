using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ExtAuthz.Demo.Checks;
using ExtAuthz.Demo.Hosting;
using ExtAuthz.Demo.Issuer;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.Demo.Scenario;

/// <summary>The servers that the demo runs: an issuer, two backends, an authorizer function and extauthz.</summary>
internal sealed partial class DemoServers(DemoPorts ports) : IAsyncDisposable
{
    private const string ClientSecret = "demo";

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("extauthz-demo-");
    private readonly Dictionary<string, string> _realUrls = [];
    private readonly List<IAsyncDisposable> _servers = [];
    private ChildProcess? _service;

    public LocalIssuer Issuer { get; private set; } = null!;

    public CheckClient Client { get; private set; } = null!;

    public async Task Start()
    {
        Issuer = await LocalIssuer.Start(ports.For(DemoPorts.Issuer));
        Issuer.Audience = "orders";
        Issuer.Clients = [new("order-service", ClientSecret, "read write admin"), new("reporting", ClientSecret, "read")];
        Register(Issuer, DemoPorts.Issuer, Issuer.Url);
        await StartServer(DemoPorts.Orders, EchoBackend.Named("orders"));
        await StartServer(DemoPorts.Legacy, EchoBackend.Named("legacy"));
        await StartServer(DemoPorts.Function, CarrierAuthorizer.Handle);
        await StartService();
    }

    /// <summary>Gets an access token with the client credentials grant.</summary>
    public async Task<string> RequestToken(string client)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var form = new FormUrlEncodedContent(
            [new("grant_type", "client_credentials"), new("client_id", client), new("client_secret", ClientSecret)]);
        using var reply = await http.PostAsync($"{Issuer.Url}/token", form);
        var body = await reply.EnsureSuccessStatusCode().Content.ReadAsStringAsync();
        return (string)JsonNode.Parse(body)!["access_token"]!;
    }

    public async Task RunUntil(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            if (_service!.HasExited)
            {
                throw new InvalidOperationException($"extauthz ended:\n{_service}");
            }

            await Task.Delay(200, CancellationToken.None);
        }
    }

    public async ValueTask DisposeAsync()
    {
        Client?.Dispose();
        if (_service is not null)
        {
            await using (_service)
            {
                await _service.Stop();
            }
        }

        await Task.WhenAll(_servers.Select(server => server.DisposeAsync().AsTask()));
        _folder.Delete(recursive: true);
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex LoopbackUrl();

    private async Task StartService()
    {
        string[] arguments =
        [
            "serve",
            "--config", WriteConfig(),
            "--log-decisions", "none",
            "--listen", $"127.0.0.1:{ports.For(DemoPorts.Check)}",
            "--admin", $"127.0.0.1:{ports.For(DemoPorts.Admin)}",
        ];

        // The service inherits the environment, and with it any OTEL_* settings.
        _service = new ChildProcess(new ProcessStartInfo(ServiceProcess.Executable, arguments));
        var (listen, admin) = await ServiceProcess.WaitForAddresses(_service);
        await ServiceProcess.WaitUntilReady(admin);
        await ServiceProcess.WaitForLateKeys(_service);
        Client = new CheckClient(listen);
    }

    private async Task StartServer(int portInConfig, RequestDelegate handler)
    {
        var server = await LoopbackServer.Start(handler, ports.For(portInConfig));
        Register(server, portInConfig, server.Url);
    }

    private void Register(IAsyncDisposable server, int portInConfig, string url)
    {
        _servers.Add(server);
        _realUrls[$"http://127.0.0.1:{portInConfig}"] = url;
    }

    private string WriteConfig()
    {
        using var config = new StreamReader(typeof(DemoServers).Assembly.GetManifestResourceStream("extauthz.yaml")!);
        var path = Path.Combine(_folder.FullName, "extauthz.yaml");
        File.WriteAllText(path, LoopbackUrl().Replace(config.ReadToEnd(), url => _realUrls[url.Value]));
        return path;
    }
}

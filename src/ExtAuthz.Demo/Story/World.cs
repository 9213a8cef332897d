using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ExtAuthz.Demo.Checks;
using ExtAuthz.Demo.Hosting;
using ExtAuthz.Demo.Issuer;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.Demo.Story;

/// <summary>Everything that the demo runs: on the ports that its config names, or else on free ones.</summary>
internal sealed partial class World(bool fixedPorts) : IAsyncDisposable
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
        Issuer = await LocalIssuer.Start(Port(8090));
        Issuer.Audience = "orders";
        Issuer.Clients = [new("order-service", ClientSecret, "read write admin"), new("reporting", ClientSecret, "read")];
        Keep(Issuer, 8090, Issuer.Url);
        await Serve(8081, EchoBackend.Named("orders"));
        await Serve(8082, EchoBackend.Named("legacy"));
        await Serve(9000, CarrierAuthorizer.Handle);

        // The service inherits the environment, and with it any OTEL_* settings.
        string[] addresses = ["--listen", $"127.0.0.1:{Port(9191)}", "--admin", $"127.0.0.1:{Port(9192)}"];
        _service = new ChildProcess(
            new ProcessStartInfo(ServiceProcess.Executable, ["serve", "--config", WriteConfig(), "--log-decisions", "none", .. addresses]));
        var (listen, admin) = await ServiceProcess.WaitForAddresses(_service);
        await ServiceProcess.WaitUntilReady(admin);
        await ServiceProcess.WaitForLateKeys(_service);
        Client = new CheckClient(listen);
    }

    /// <summary>An access token, by the client credentials grant.</summary>
    public async Task<string> SignIn(string client)
    {
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        using var form = new FormUrlEncodedContent(
            [new("grant_type", "client_credentials"), new("client_id", client), new("client_secret", ClientSecret)]);
        using var reply = await http.PostAsync($"{Issuer.Url}/token", form);
        return (string)JsonNode.Parse(await reply.EnsureSuccessStatusCode().Content.ReadAsStringAsync())!["access_token"]!;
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

    private int Port(int inConfig) => fixedPorts ? inConfig : 0;

    private async Task Serve(int portInConfig, RequestDelegate handler)
    {
        var server = await LoopbackServer.Start(handler, Port(portInConfig));
        Keep(server, portInConfig, server.Url);
    }

    private void Keep(IAsyncDisposable server, int portInConfig, string url)
    {
        _servers.Add(server);
        _realUrls[$"http://127.0.0.1:{portInConfig}"] = url;
    }

    private string WriteConfig()
    {
        using var config = new StreamReader(typeof(World).Assembly.GetManifestResourceStream("extauthz.yaml")!);
        var path = Path.Combine(_folder.FullName, "extauthz.yaml");
        File.WriteAllText(path, LoopbackUrl().Replace(config.ReadToEnd(), url => _realUrls[url.Value]));
        return path;
    }
}

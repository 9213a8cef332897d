using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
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
    private readonly ChildProcesses _children = new();

    public LocalIssuer Issuer { get; private set; } = null!;

    public EchoBackends Backends { get; } = new();

    public DevGateway Gateway { get; private set; } = null!;

    private string ConfigPath => Path.Combine(_folder.FullName, "extauthz.yaml");

    public async Task Start()
    {
        Issuer = await LocalIssuer.Start(ports.For(DemoPorts.Issuer));
        Issuer.Audience = "orders";
        Issuer.Clients = [new("order-service", ClientSecret, "read write admin"), new("reporting", ClientSecret, "read")];
        Register(Issuer, DemoPorts.Issuer, Issuer.Url);
        await StartServer(DemoPorts.Orders, Backends.Named("orders"));
        await StartServer(DemoPorts.Legacy, Backends.Named("legacy"));
        await StartServer(DemoPorts.Function, CarrierAuthorizer.Handle);
        WriteConfig();

        // The stand-in, so that the tour is the same on every machine.
        Gateway = new DevGateway(StartExtAuthz("dev", "--proxy", "builtin", "--port", $"{ports.For(DemoPorts.Gateway)}"));
        await Gateway.WaitUntilReady();
    }

    /// <summary>Starts <c>extauthz serve</c> as well, for the Envoy of <c>envoy/envoy.yaml</c> and <c>compose.yaml</c>.</summary>
    public async Task StartServiceForEnvoy()
    {
        var service = StartExtAuthz(
            "serve", "--listen", $"127.0.0.1:{ports.For(DemoPorts.Check)}", "--admin", $"127.0.0.1:{ports.For(DemoPorts.Admin)}");
        var (_, admin) = await ServiceProcess.WaitForAddresses(service);
        await ServiceProcess.WaitUntilReady(admin);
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

    /// <summary>Keeps the servers running, and prints each new line of <c>extauthz dev</c>.</summary>
    public Task RunUntil(CancellationToken stop) => _children.RunUntil([_children.All[0]], stop);

    public async ValueTask DisposeAsync()
    {
        Gateway?.Dispose();
        await _children.DisposeAsync();
        await Task.WhenAll(_servers.Select(server => server.DisposeAsync().AsTask()));
        _folder.Delete(recursive: true);
    }

    [GeneratedRegex(@"http://127\.0\.0\.1:\d+")]
    private static partial Regex LoopbackUrl();

    // The process inherits the environment, and with it any OTEL_* settings. Its dev key stays in the demo's own folder.
    private ChildProcess StartExtAuthz(params string[] arguments)
    {
        var start = new ProcessStartInfo(ServiceProcess.Executable, [.. arguments, "--config", ConfigPath]);
        start.Environment["XDG_CONFIG_HOME"] = _folder.FullName;
        return _children.Start(start);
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

    private void WriteConfig()
    {
        using var config = new StreamReader(typeof(DemoServers).Assembly.GetManifestResourceStream("extauthz.yaml")!);
        File.WriteAllText(ConfigPath, LoopbackUrl().Replace(config.ReadToEnd(), url => _realUrls[url.Value]));
    }
}

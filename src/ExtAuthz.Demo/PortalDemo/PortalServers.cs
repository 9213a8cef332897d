using System.Diagnostics;
using System.Text.Json.Nodes;
using ExtAuthz.Demo.Hosting;
using ExtAuthz.Demo.Issuer;
using ExtAuthz.Demo.Pool;

namespace ExtAuthz.Demo.PortalDemo;

/// <summary>The servers of <c>--portal</c>: stand-ins for the pool and for sign-in, and the real gateway and portal.</summary>
internal sealed class PortalServers : IAsyncDisposable
{
    private static readonly Role[] Roles =
    [
        new("sales-member", "Member of the sales team", ["sales"]),
        new("logistics-member", "Member of the logistics team", ["logistics"]),
        new("administrator", "Administrator", ["api-admins"]),
        new("newcomer", "Someone with no team", []),
    ];

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("extauthz-demo-");
    private readonly Dictionary<string, string> _variables = [];
    private readonly List<IAsyncDisposable> _standIns = [];
    private readonly ChildProcesses _children = new();

    public static string PortalExecutable { get; } =
        Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "extauthz-portal.exe" : "extauthz-portal");

    /// <summary>Returns the portal's URL.</summary>
    public async Task<string> Start()
    {
        WriteResource("api.yaml");
        WriteResource("portal.yaml");

        var pool = await LocalPool.Start("eu-west-1_Demo");
        _standIns.Add(pool);
        _variables["DEMO_POOL_URL"] = pool.Url;

        // The billing scope is left for the administrator to create.
        pool.Store.AddServer("orders", "read", "write", "manage");
        pool.Store.AddServer("shipping", "track", "book");

        var signIn = await LocalSignIn.Start("portal", "demo", Roles);
        _standIns.Add(signIn);
        _variables["DEMO_SIGN_IN_URL"] = signIn.Url;

        var gateway = StartChild(ServiceProcess.Executable, "dev", "--proxy", "builtin", "--port", "0", "--echo", "--config", "api.yaml");
        _variables["DEMO_GATEWAY_URL"] = await ServiceProcess.WaitForDevUrl(gateway);

        var portal = StartChild(PortalExecutable, "--listen", "127.0.0.1:0");
        var listening = await portal.WaitForLine(line => line.Contains("\"event\":\"listening\""), "the portal listened");
        var url = (string)JsonNode.Parse(listening)!["url"]!;
        signIn.RedirectUri = $"{url}/signin-oidc";
        return url;
    }

    /// <summary>Keeps the servers running, and prints the portal's audit log and the gateway's requests.</summary>
    public Task RunUntil(CancellationToken stop) => _children.RunUntil(_children.All, stop);

    public async ValueTask DisposeAsync()
    {
        await _children.DisposeAsync();
        await Task.WhenAll(_standIns.Select(server => server.DisposeAsync().AsTask()));
        _folder.Delete(recursive: true);
    }

    private ChildProcess StartChild(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = _folder.FullName };

        // The visitor's own AWS account must never take part.
        foreach (var name in start.Environment.Keys.Where(name => name.StartsWith("AWS_", StringComparison.Ordinal)).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment["AWS_ACCESS_KEY_ID"] = "DEMO";
        start.Environment["AWS_SECRET_ACCESS_KEY"] = "demo";
        start.Environment["AWS_EC2_METADATA_DISABLED"] = "true";
        start.Environment["AWS_CONFIG_FILE"] = Path.Combine(_folder.FullName, "absent");
        start.Environment["AWS_SHARED_CREDENTIALS_FILE"] = Path.Combine(_folder.FullName, "absent");
        start.Environment["XDG_CONFIG_HOME"] = _folder.FullName;
        foreach (var (name, value) in _variables)
        {
            start.Environment[name] = value;
        }

        return _children.Start(start);
    }

    private void WriteResource(string name)
    {
        using var resource = typeof(PortalServers).Assembly.GetManifestResourceStream(name)!;
        using var file = File.Create(Path.Combine(_folder.FullName, name));
        resource.CopyTo(file);
    }
}

using System.Net;
using System.Text.Json.Nodes;
using Amazon.Runtime;
using ExtAuthz.Core.Signing;
using ExtAuthz.Demo.Pool;
using ExtAuthz.Portal.Hosting;
using ExtAuthz.Portal.Routes;
using ExtAuthz.Portal.Settings;
using Microsoft.Extensions.Logging;

namespace ExtAuthz.EndToEnd.Portal.Harness;

/// <summary>The portal on a loopback port of this process, with the demo's stand-ins around it.</summary>
internal sealed class TestPortal : IAsyncDisposable
{
    public const string PoolId = "eu-west-1_Test";

    public const string Api = $$"""
        authorizers:
          pool: {type: cognito, userPoolId: {{PoolId}}, jwksUri: "${env:POOL_URL}/jwks.json"}
        defaults: {authorizer: pool}
        routes:
          GET /orders: {scopes: [orders/read, orders/write]}
          GET /orders/{id}: {scopes: orders/read}
          POST /orders: {scopes: orders/write}
          GET /parcels: {scopes: shipping/track}
          GET /invoices: {scopes: "https://billing.example/v1/read"}
        """;

    public const string Settings = $$"""
        name: shop
        apiUrl: https://api.example
        cognito: {userPoolId: {{PoolId}}, endpoint: "${env:POOL_URL}", tokenUrl: "${env:POOL_URL}/oauth2/token"}
        signIn:
          issuer: ${env:SIGN_IN_URL}
          clientId: portal
          clientSecret: sign-in-secret
          sessionKey: 0123456789abcdefghijklmnopqrstuv
          groupsClaim: groups
          adminGroup: admins
        teams:
          sales: {scopes: [orders/read, orders/write, "https://billing.example/v1/read"]}
          logistics: {scopes: [shipping/track]}
        """;

    private readonly List<IAsyncDisposable> _servers = [];
    private readonly List<Visitor> _visitors = [];
    private readonly StringWriter _audit = new();
    private readonly CapturedLog _log = new();

    public LocalPool Pool { get; private set; } = null!;

    public LocalSignIn Provider { get; private set; } = null!;

    public PoolFaults Faults { get; } = new();

    public SkippingClock Clock { get; } = new();

    public ImmutableCredentials? Credentials { get; set; } = new("DUMMY", "dummy", token: null);

    /// <summary>Where the replica that started last listens.</summary>
    public string Address { get; private set; } = "";

    /// <summary>The origin that browsers use.</summary>
    public string Url { get; private set; } = "";

    public List<JsonNode> Audit =>
        [.. _audit.ToString().Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => JsonNode.Parse(line)!)];

    /// <summary>Such as <c>create_client done</c>, without sign-ins.</summary>
    public List<string> Actions =>
        [.. Audit.Where(line => (string?)line["action"] != "sign_in").Select(line => $"{line["action"]} {line["outcome"]}")];

    public static async Task<TestPortal> Start(string settings = Settings, string api = Api)
    {
        var portal = await StartStandIns();
        await portal.StartReplica(settings, api);
        return portal;
    }

    public static async Task<TestPortal> StartStandIns()
    {
        var portal = new TestPortal
        {
            Pool = await LocalPool.Start(PoolId),
            Provider = await LocalSignIn.Start("portal", "sign-in-secret", []),
        };
        portal._servers.AddRange([portal.Pool, portal.Provider]);
        portal.Pool.Interceptor = portal.Faults.Intercept;
        portal.Pool.Store.AddServer("orders", "read", "write");
        portal.Pool.Store.AddServer("shipping", "track");
        return portal;
    }

    /// <summary>Starts a portal on the same pool and provider. New visitors go to this one.</summary>
    public async Task StartReplica(string settings = Settings, string api = Api)
    {
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", api);
        Dictionary<string, string> variables = new() { ["POOL_URL"] = Pool.Url, ["SIGN_IN_URL"] = Provider.Url };
        var loaded = SettingsLoader.Load(folder.Write("portal.yaml", settings), variables.GetValueOrDefault);
        Assert.True(loaded.Settings is not null, string.Join('\n', loaded.Diagnostics));

        var signer = new AwsRequestSigner("cognito-idp", "eu-west-1", TimeProvider.System, () => Task.FromResult(Credentials!));
        var catalog = await RouteCatalog.CreateAsync(loaded.Settings, Clock);
        var outside = new PortalOutside(signer, _audit, Clock);
        var builder = PortalApp.CreateBuilder(loaded.Settings, catalog, new IPEndPoint(IPAddress.Loopback, 0), outside);
        builder.Logging.AddProvider(_log);
        LoopbackServer.IgnoreSignals(builder.Services);
        var app = PortalApp.Build(builder);
        await app.StartAsync();
        _servers.Add(new LoopbackServer(app));

        Address = app.Urls.Single();
        Url = loaded.Settings.Url?.GetLeftPart(UriPartial.Authority) ?? Address;
        Provider.RedirectUri = $"{Url}/signin-oidc";
    }

    public Visitor NewVisitor()
    {
        var visitor = new Visitor(Url) { Address = Address };
        _visitors.Add(visitor);
        return visitor;
    }

    public Task<Visitor> SignIn(params string[] groups) => SignIn(new Role($"user-{_visitors.Count}", "Someone", groups));

    /// <summary>By default it ends on a page that makes no call to the pool.</summary>
    public async Task<Visitor> SignIn(Role role, string path = "/no-such-page")
    {
        Provider.Roles = [role];
        var visitor = NewVisitor();
        await visitor.Click(await visitor.Get(path), role.Title);
        return visitor;
    }

    /// <summary>Puts a client into the pool behind the portal's back. By default it has the settings that the portal gives.</summary>
    public string AddClient(string name, string scope = "orders/read", string otherSettings = "{}")
    {
        var request = JsonNode.Parse($$"""
            {
              "UserPoolId": "{{PoolId}}", "ClientName": "{{name}}", "GenerateSecret": true, "AllowedOAuthFlowsUserPoolClient": true,
              "AllowedOAuthFlows": ["client_credentials"], "AllowedOAuthScopes": ["{{scope}}"],
              "ExplicitAuthFlows": ["ALLOW_REFRESH_TOKEN_AUTH"]
            }
            """)!.AsObject();
        foreach (var (key, value) in JsonNode.Parse(otherSettings)!.AsObject())
        {
            request[key] = value!.DeepClone();
        }

        return (string)Pool.Store.Perform("CreateUserPoolClient", request)["UserPoolClient"]!["ClientId"]!;
    }

    /// <summary>Fails the test if a secret is in the audit log or in any other.</summary>
    public async ValueTask DisposeAsync()
    {
        _visitors.ForEach(visitor => visitor.Dispose());
        foreach (var server in Enumerable.Reverse(_servers))
        {
            await server.DisposeAsync();
        }

        var written = $"{_audit}{_log}";
        var secrets = Pool.Store.Clients.Select(client => (string?)client["ClientSecret"]).OfType<string>().Append("sign-in-secret");
        Assert.All(secrets, secret => Assert.DoesNotContain(secret, written));
        _audit.Dispose();
        _log.Dispose();
    }
}

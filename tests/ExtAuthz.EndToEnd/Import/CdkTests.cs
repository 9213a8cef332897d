using System.Text.Json;
using System.Text.RegularExpressions;
using Amazon.Runtime;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.EndToEnd.Import;

/// <summary>
/// The real CDK writes a template, and each of its APIs is imported and served. Only the issuers' keys are added.
/// </summary>
[Slow]
public sealed class CdkTests(CdkTests.Synthesized stack) : IClassFixture<CdkTests.Synthesized>
{
    private const string Pool = "us-east-1_Shop";
    private const string PoolIssuer = $"https://cognito-idp.us-east-1.amazonaws.com/{Pool}";
    private const string Secret = "reports/Secret+0123456789";
    private const string Backend = "http://127.0.0.1:1";

    [Fact]
    public async Task Template_WithoutAChoice_ListsItsApis()
    {
        var result = await Cli.Run("import", await stack.Template);

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Contains("has 4 APIs", result.Stderr);
    }

    [Fact]
    public async Task ValuesNotGiven_AreListed_AndRoutesWorksButServeDoesNot()
    {
        var imported = (await Cli.Run("import", await stack.Template, "--api", "Rest")).EnsureSuccess();

        var routes = (await Cli.RunWith(imported.Stdout, "routes", "--json")).EnsureSuccess().Json.AsArray();
        var served = await Cli.RunWith(imported.Stdout, "serve", "--listen", "127.0.0.1:0", "--admin", "127.0.0.1:0");

        Assert.Equal(["cognito", "cognito", "none", "lambda"], routes.Select(route => (string?)route!["type"]));
        Assert.Equal(2, served.ExitCode);
        Assert.All(
            ["APIGW_POOL_ID", "APIGW_ORDERS_URL"],
            name => Assert.True(imported.Stderr.Contains(name) && served.Stderr.Contains(name)));
    }

    [Fact]
    public async Task HttpApi_AnswersAsItWouldOnAws()
    {
        var policy =
            new { Statement = new { Effect = "Allow", Action = "execute-api:Invoke", Resource = "arn:aws:execute-api:*:*:shop/*/daily" } };
        await using var service = await Serve("Http", new()
        {
            ["APIGW_API_ID"] = "shop",
            ["APIGW_REGION"] = "us-east-1",
            ["APIGW_ACCOUNT_ID"] = "123456789012",
            ["APIGW_POOL_WEB_ID"] = "web",
            ["APIGW_CALLER_ARN"] = "arn:aws:iam::123456789012:user/reports",
            ["APIGW_CALLER_ACCESS_KEY_ID"] = "AKIDREPORTS",
            ["APIGW_CALLER_SECRET_ACCESS_KEY"] = Secret,
            ["APIGW_CALLER_POLICY"] = JsonSerializer.Serialize(policy),
        });
        var (reader, member) = (stack.Issuer.Mint(new { scope = "read" }), stack.Issuer.Mint(new { iss = PoolIssuer, aud = "web" }));

        await AssertStatuses(
            service,
            (200, Request.Get("/health")),
            (401, Request.Get("/orders")),
            (200, Request.Get("/orders").Bearer(reader)),
            (403, Request.Get("/orders").Bearer(stack.Issuer.Mint())),
            (401, Request.Get("/orders").Bearer(member)),
            (403, Request.Post("/orders").Bearer(reader)),
            (200, Request.Post("/orders").Bearer(stack.Issuer.Mint(new { scope = "write" }))),
            (200, Request.Get("/profile").Bearer(member)),
            (401, Request.Get("/profile").Bearer(reader)),
            (401, Request.Get("/partners")),
            (200, Request.Get("/partners").Bearer("friend")),
            (403, Request.Get("/partners").Bearer("stranger")),
            (403, Request.Get("/reports/daily")),
            (200, await Signed("/reports/daily")),
            (403, await Signed("/reports/payroll")));
        var legacy = (await service.Check(Request.Get("/legacy/a/b").Bearer(reader).Header("x-user", "admin"))).Backend;
        Assert.Equal(("legacy", "/v1/a/b", "alice"), (legacy.Integration, legacy.Target, legacy.Headers["x-user"]));
    }

    [Fact]
    public async Task RestApi_AnswersAsItWouldOnAws()
    {
        const string Key = "partner-key-0123456789";
        await using var service = await Serve("Rest", new() { ["APIGW_REST_PARTNER_VALUE"] = Key });
        var id = stack.Issuer.Mint(new { iss = PoolIssuer, token_use = "id" });
        var access = stack.Issuer.Mint(new { iss = PoolIssuer, token_use = "access", scope = "read" });

        await AssertStatuses(
            service,
            (200, Request.Get("/prod/me").Bearer(id)),
            (401, Request.Get("/prod/me").Bearer(access)),
            (403, Request.Get("/prod/me").Bearer(id).From("203.0.113.9")),
            (200, Request.Get("/prod/stock").Bearer(access)),
            (401, Request.Get("/prod/stock").Bearer(id)),
            (403, Request.Get("/prod/prices")),
            (200, Request.Get("/prod/prices").Header("x-api-key", Key)),
            (429, Request.Get("/prod/prices").Header("x-api-key", Key)),
            (401, Request.Post("/prod/refunds")),
            (200, Request.Post("/prod/refunds").Bearer("friend")),
            (403, Request.Post("/prod/refunds").Bearer("stranger")));
        var preflight = await service.Check(
            new Request("OPTIONS", "/prod/me").Header("origin", "https://admin.example").Header("access-control-request-method", "GET"));
        Assert.Equal("https://admin.example", preflight.Headers["access-control-allow-origin"]);
    }

    [Fact]
    public async Task ApiWithKeptFunctions_HasItsDomainMocksAndResponses()
    {
        var imported = await Cli.Run(
            "import", await stack.Template, "--api", "Whole", "--keep-functions", "--set", $"ORDERS={Backend}");
        await using var service = await Service.Start(imported.EnsureSuccess().Stdout);

        var order = await service.Check(OnDomain("GET", "/v1/orders"));
        var health = await service.Check(OnDomain("GET", "/v1/health"));
        var preflight = await service.Check(OnDomain("OPTIONS", "/v1/orders"));
        var unknown = await service.Check(OnDomain("GET", "/v1/other"));
        var direct = await service.Check(Request.Get("/prod/orders"));

        Assert.Equal("orders", order.Backend.Integration);
        Assert.Equal((200, """{"ok":true}"""), (health.Status, health.Body));
        Assert.Equal((204, "https://shop.example"), (preflight.Status, preflight.Headers["access-control-allow-origin"]));
        Assert.Equal((404, "no_route"), unknown.Outcome);
        Assert.Equal((403, "unknown_host"), direct.Outcome);

        static Request OnDomain(string method, string path) => new(method, path) { Host = "whole.example" };
    }

    [Fact]
    public async Task WebSocketApi_AuthorizesTheHandshake()
    {
        await using var service = await Serve("Socket", new() { ["APIGW_SOCKETS_URL"] = Backend });

        await AssertStatuses(
            service,
            (401, Request.WebSocket("/live")),
            (200, Request.WebSocket("/live?token=friend")),
            (403, Request.WebSocket("/live?token=stranger")));
    }

    private static async Task<Request> Signed(string path)
    {
        var credentials = Task.FromResult(new ImmutableCredentials("AKIDREPORTS", Secret, null));
        using var message = new HttpRequestMessage(HttpMethod.Get, $"https://api.example{path}");
        await new AwsRequestSigner("execute-api", "us-east-1", TimeProvider.System, () => credentials).SignAsync(message, default, default);
        return message.Headers.NonValidated.Where(header => header.Key != "Host")
            .Aggregate(Request.Get(path), (request, header) => request.Header(header.Key, header.Value.ToString()));
    }

    private static async Task AssertStatuses(Service service, params (int Status, Request Request)[] cases)
    {
        foreach (var (index, (status, request)) in cases.Index())
        {
            var answer = await service.Check(request);
            Assert.True(answer.Status == status, $"Case {index}, {request}: expected {status}, got {answer}");
        }
    }

    private async Task<Service> Serve(string api, Dictionary<string, string?> environment)
    {
        var config = (await Cli.Run("import", await stack.Template, "--api", api, "--set", $"GATE={stack.Gate.Url}")).EnsureSuccess()
            .Stdout;
        (environment["APIGW_POOL_ID"], environment["APIGW_ORDERS_URL"]) = (Pool, Backend);
        var offline = Regex.Replace(config, "type: (jwt|cognito)", "$0\n    jwksFile: keys.json");
        return await Service.Start(offline, new() { Environment = environment, Files = new() { ["keys.json"] = stack.Issuer.Jwks } });
    }

    public sealed class Synthesized : IAsyncLifetime
    {
        private readonly TempFolder _folder = new();

        internal LocalIssuer Issuer { get; private set; } = null!;

        /// <summary>The authorizer function, which lets in the token <c>friend</c>.</summary>
        internal StubServer Gate { get; private set; } = null!;

        /// <summary>Started by the first test that asks, so that it is the test that is skipped without Node.</summary>
        internal Task<string> Template => field ??= Synthesize();

        public async ValueTask InitializeAsync()
        {
            (Issuer, Gate) = (await LocalIssuer.Start(), await StubServer.Start());
            Gate.Handler = (request, response) => StubServer.Send(response, Decide(request));
        }

        public async ValueTask DisposeAsync()
        {
            await Issuer.DisposeAsync();
            await Gate.DisposeAsync();
            _folder.Dispose();
        }

        private static object Decide(StubRequest request)
        {
            var isFriend = request.Body.Contains("friend");
            var statement =
                new { Effect = isFriend ? "Allow" : "Deny", Action = "execute-api:Invoke", Resource = (string?)request.Json["methodArn"] };
            return statement.Resource is null
                ? new { isAuthorized = isFriend }
                : new { principalId = "partner", policyDocument = new { Version = "2012-10-17", Statement = statement } };
        }

        private async Task<string> Synthesize()
        {
            var node = await NodeJs.Command("cdk-synth.js") with { Timeout = TimeSpan.FromMinutes(5) };
            return (string)(await node.Run(JsonSerializer.Serialize(new { folder = _folder.Root, issuer = Issuer.Url }))).EnsureSuccess()
                .Json!;
        }
    }
}

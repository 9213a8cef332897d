using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Amazon.Runtime;
using ExtAuthz.EndToEnd.Portal.Harness;

namespace ExtAuthz.EndToEnd.Portal.Cognito;

/// <summary>Holds the portal's calls against other people's reading of Cognito: moto, and botocore's model.</summary>
[Slow]
public sealed class MotoTests
{
    private const string Scripts = "tests/ExtAuthz.EndToEnd/Portal/Cognito";

    private static string ManualsPolicy =>
        Regex.Match(Repository.Read("docs/portal.md"), "```json\n({\n  \"Version\"[^`]+)```").Groups[1].Value;

    [Fact]
    public async Task Moto_WithSignaturesAndTheManualsPolicyChecked_TakesTheWholeStory()
    {
        await using var moto = await StartMoto(ManualsPolicy);
        await using var portal = await StartPortal(moto);
        var visitor = await portal.SignIn("sales", "admins");

        var servers = await visitor.Click(await visitor.Get("/resource-servers"), "Create 4 scopes");
        var billing = await visitor.Click(servers, "https://billing.example/v1");
        var created = await visitor.Create("Zürich & Co.", "GET /orders/{id}", "GET /invoices");
        var list = await visitor.Get("/");
        var afterDeletion = await visitor.Click(await visitor.Click(created, "Delete"), "Delete the client");

        // The script made more clients and resource servers than fit on one of Cognito's pages.
        Assert.Equal(55 + 3, servers.All("tbody tr").Count);
        Assert.Equal(["https://billing.example/v1/read"], billing.All("tbody code"));
        Assert.Equal("Zürich & Co.", created.TextOf("h1"));
        Assert.Equal(["https://billing.example/v1/read", "orders/read"], created.All("#scopes code"));
        Assert.True(Guid.TryParse(created.TextOf("#secret pre"), out _));
        Assert.Contains("66 clients", list.Text);
        Assert.Contains("65 clients", afterDeletion.Text);
        Assert.Equal(404, (await visitor.Get(created.Url.AbsolutePath)).Status);
    }

    [Fact]
    public async Task Moto_WithoutAPermission_OrWithAWrongKey_GivesAClearMessage()
    {
        await using var moto = await StartMoto(ManualsPolicy.Replace("ListUserPoolClients", "ListUserPools"));
        await using var portal = await StartPortal(moto);
        await using var wrongKey = await StartPortal(moto);
        wrongKey.Credentials = new ImmutableCredentials(wrongKey.Credentials!.AccessKey, "wrong", token: null);

        // moto sends these two errors as XML, unlike Cognito, so only their status can be read.
        Assert.Contains("refused cognito-idp:ListUserPoolClients", (await (await portal.SignIn("sales")).Get("/")).Text);
        Assert.Contains("check its credentials", (await (await wrongKey.SignIn("admins")).Get("/resource-servers")).Text);
    }

    [Fact]
    public async Task EveryCall_FitsBotocoresModel_AndTheManualsPolicyAllowsExactlyThose()
    {
        await SkipWithoutMoto();
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales", "admins");
        await visitor.Post("/resource-servers");
        await visitor.Post("/resource-servers/view?id=orders", ("scopes", "cancel Cancel an order"));
        await visitor.Click(await visitor.Click(await visitor.Create("取引先 <&>", "GET /invoices"), "Delete"), "Delete the client");
        await visitor.Post("/resource-servers/delete?id=orders");

        var calls = portal.Faults.Calls.Select(call => new { operation = call.Operation, request = call.Request }).ToList();
        var faults = await Python.Command($"{Scripts}/check_shapes.py").Run(JsonSerializer.Serialize(calls));

        Assert.Equal("[]", faults.EnsureSuccess().Stdout.Trim());
        var allowed = JsonNode.Parse(ManualsPolicy)!["Statement"]![0]!["Action"].Deserialize<string[]>()!;
        Assert.Equal(allowed.Order(), calls.Select(call => $"cognito-idp:{call.operation}").Distinct().Order());
    }

    private static async Task SkipWithoutMoto() => Assert.SkipUnless(
        (await Python.Command("-c", "import moto.server").Run()).ExitCode == 0, "This test needs the Python package moto[server].");

    private static async Task<ChildProcess> StartMoto(string policy)
    {
        await SkipWithoutMoto();
        return Python.Command($"{Scripts}/moto_pool.py", policy).Start();
    }

    private static async Task<TestPortal> StartPortal(ChildProcess moto)
    {
        var pool = JsonNode.Parse(await moto.WaitForLine(line => line.StartsWith('{'), "moto made its pool"))!;
        var poolId = (string)pool["id"]!;
        var portal = await TestPortal.Start(
            TestPortal.Settings.Replace(TestPortal.PoolId, poolId).Replace("${env:POOL_URL}", (string)pool["url"]!),
            TestPortal.Api.Replace(TestPortal.PoolId, poolId));
        portal.Credentials = new ImmutableCredentials((string)pool["accessKeyId"]!, (string)pool["secretAccessKey"]!, token: null);
        return portal;
    }
}

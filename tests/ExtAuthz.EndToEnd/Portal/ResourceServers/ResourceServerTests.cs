using ExtAuthz.EndToEnd.Portal.Harness;

namespace ExtAuthz.EndToEnd.Portal.ResourceServers;

public sealed class ResourceServerTests
{
    private const string MoreScopes = TestPortal.Api + """

          DELETE /orders/{id}: {scopes: [orders/cancel, openid]}
          GET /stock: {scopes: stock/read}
        """;

    private static readonly string[] Initial = ["orders/read", "orders/write", "shipping/track"];

    [Fact]
    public async Task TeamMember_CannotSeeOrChangeThem()
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales");
        string[] paths = ["", "/new", "/view?id=orders", "/delete?id=orders", "/delete-scope?id=orders&scope=read"];

        foreach (var path in paths)
        {
            Assert.Equal(403, (await visitor.Get($"/resource-servers{path}")).Status);
            Assert.Equal(403, (await visitor.Post($"/resource-servers{path}", ("identifier", "a"), ("scopes", "b"))).Status);
        }

        Assert.Empty(portal.Faults.Calls);
        Assert.Equal(Enumerable.Repeat("administer refused", 2 * paths.Length), portal.Actions);
    }

    [Fact]
    public async Task Administrator_CreatesExtendsAndDeletesOne_WhoseIdentifierIsAUrl()
    {
        const string Id = "https://billing.example/v1";
        await using var portal = await TestPortal.Start();
        var admin = await portal.SignIn("admins");

        var form = await admin.Get("/resource-servers/new");
        var server = await admin.Click(
            form, "Create the resource server", ("identifier", Id), ("scopes", "read Read <b>all</b>\r\n\r\npay"));
        server = await admin.Click(server, "Add the scopes", ("scopes", "refund"));
        server = await admin.Click(await admin.Click(server, $"Delete {Id}/pay"), "Delete the scope");

        Assert.Equal([$"{Id}/read Read <b>all</b>", $"{Id}/refund"], server.All("tbody th"));
        var question = await admin.Click(server, "Delete");
        Assert.Equal(["GET /invoices"], question.All(".key"));
        Assert.Contains($"{Id}/read", portal.Pool.Store.AllScopes);

        await admin.Click(question, "Delete the resource server");
        Assert.Equal(Initial, portal.Pool.Store.AllScopes);
        Assert.Equal(
            ["create_resource_server done", "add_scopes done", "delete_scope done", "delete_resource_server done"], portal.Actions);
    }

    [Theory]
    [Slow]
    [InlineData("", "", "read", "An identifier has")]
    [InlineData("a b", "", "read", "An identifier has")]
    [InlineData("orders", "", "read", "already has orders")]
    [InlineData("a", "<b>", "read", "A name has")]
    [InlineData("a", "", "a/read", "has a slash")]
    [InlineData("a", "", "read, write", "one scope on each line")]
    [InlineData("a", "", "read,write", "one scope on each line")]
    [InlineData("a", "", "läsa", "must be ASCII")]
    [InlineData("a", "", "read\nread again", "twice")]
    public async Task BadInput_IsNamed_AndTheFormKeepsIt(string identifier, string name, string scopes, string expected)
    {
        await using var portal = await TestPortal.Start();
        var admin = await portal.SignIn("admins");

        var page = await admin.Post("/resource-servers/new", ("identifier", identifier), ("name", name), ("scopes", scopes));

        Assert.Contains(expected, page.TextOf("[role=alert]"));
        Assert.Equal(scopes, page.Document.QuerySelector("textarea")!.TextContent);
        Assert.Equal(Initial, portal.Pool.Store.AllScopes);
    }

    [Fact]
    [Slow]
    public async Task ScopesAddedAtTheSameTime_AreAllKept()
    {
        await using var portal = await TestPortal.Start();
        var admin = await portal.SignIn("admins");
        string[] added = ["a", "b", "c", "d"];

        await Task.WhenAll(added.Select(scope => admin.Post("/resource-servers/view?id=shipping", ("scopes", scope))));

        Assert.Equal(Initial.Concat(added.Select(scope => $"shipping/{scope}")).Order(), portal.Pool.Store.AllScopes.Order());
    }

    [Fact]
    [Slow]
    public async Task FromTheConfig_StoppedHalfWay_SaysWhatIsDone_AndASecondTryAddsTheRest()
    {
        await using var portal = await TestPortal.Start(api: MoreScopes);
        var admin = await portal.SignIn("admins");
        portal.Faults.Next("UpdateResourceServer", PoolFaults.Error(400, "AccessDeniedException"));

        var stopped = await admin.Click(await admin.Get("/resource-servers"), "Create 3 scopes");
        var finished = await admin.Click(stopped, "Create 2 scopes");

        Assert.Contains("Done: https://billing.example/v1. Stopped at orders. The portal's AWS role lacks", stopped.TextOf("[role=alert]"));
        Assert.Empty(finished.All("#missing"));
        string[] added = ["https://billing.example/v1/read", "orders/cancel", "stock/read"];
        Assert.Equal(Initial.Concat(added).Order(), portal.Pool.Store.AllScopes.Order());
        Assert.Equal(
            ["create_resource_server done", "add_scopes failed", "add_scopes done", "create_resource_server done"], portal.Actions);
    }

    [Fact]
    [Slow]
    public async Task FromTheConfig_WithOneServerThatCannotFit_WritesNone()
    {
        await using var portal = await TestPortal.Start(api: MoreScopes);
        portal.Pool.Store.AddServer("stock", [.. Enumerable.Range(0, 100).Select(number => $"scope{number}")]);

        var page = await (await portal.SignIn("admins")).Post("/resource-servers");

        Assert.Contains("stock would have more than 100 scopes", page.TextOf("[role=alert]"));
        Assert.Equal(Initial.Length + 100, portal.Pool.Store.AllScopes.Count);
    }

    [Fact]
    [Slow]
    public async Task Creation_ThatIsNotConfirmed_IsFound()
    {
        await using var portal = await TestPortal.Start();
        portal.Faults.Next("CreateResourceServer", PoolFaults.AfterTheEffect(PoolFaults.Error(500, "InternalErrorException")));

        var page = await (await portal.SignIn("admins")).Post("/resource-servers");

        Assert.Equal("Created 1 scope.", page.TextOf("[role=status]"));
        Assert.Equal(1, portal.Faults.Count("CreateResourceServer"));
    }
}

using ExtAuthz.EndToEnd.Portal.Harness;

namespace ExtAuthz.EndToEnd.Portal.Clients;

public sealed class ClientCreatorTests
{
    [Fact]
    public async Task Review_ShowsTheFewestScopes_AndWhatElseTheyOpen_AndTheClientGetsOnlyThose()
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales");

        var form = await visitor.Get("/clients/new");
        var review = await visitor.Review(" Nightly sync ", "POST /orders");
        var again = await visitor.Click(await visitor.Click(review, "Change"), "Review the scopes");
        Assert.Empty(portal.Pool.Store.Clients);
        await visitor.Click(again, "Create the client");

        Assert.Equal(["GET /orders", "GET /orders/{id}", "POST /orders"], form.All("form .key"));
        Assert.Contains("GET /parcels The team was not granted shipping/track.", form.All("details li"));
        Assert.Contains("does not have the scope https://billing.example/v1/read yet", form.TextOf("details"));
        Assert.Equal(["orders/write"], review.All("#scopes code"));
        Assert.Equal(["GET /orders"], review.All("#also-opened .key"));
        var client = Assert.Single(portal.Pool.Store.Clients);
        Assert.Equal("extauthz.shop.sales.Nightly sync", (string?)client["ClientName"]);
        Assert.Equal("""["orders/write"]""", client["AllowedOAuthScopes"]!.ToJsonString());
        Assert.Equal("""["ALLOW_REFRESH_TOKEN_AUTH"]""", client["ExplicitAuthFlows"]!.ToJsonString());
    }

    [Fact]
    [Slow]
    public async Task WideScope_CanBeTurnedDown_ForSeveralNarrowOnes()
    {
        const string Api = """
            authorizers:
              pool: {type: cognito, userPoolId: eu-west-1_Test}
            defaults: {authorizer: pool}
            routes:
              GET /a: {scopes: [orders/read, shipping/track]}
              PUT /a: {scopes: [orders/write, shipping/track]}
              DELETE /a: {scopes: shipping/track}
            """;
        await using var portal = await TestPortal.Start(TestPortal.Settings.Replace("orders/write,", "orders/write, shipping/track,"), Api);
        var visitor = await portal.SignIn("sales");

        var wide = await visitor.Review("a", "GET /a", "PUT /a");
        var narrow = await visitor.Click(wide, "Try without shipping/track");
        var created = await visitor.Click(narrow, "Create the client");

        Assert.Equal(["DELETE /a"], wide.All("#also-opened .key"));
        Assert.Empty(narrow.All("#also-opened .key"));
        Assert.Equal(["orders/read", "orders/write"], created.All("#scopes code"));
    }

    [Fact]
    [Slow]
    public async Task InTheDemo_OnlyTheWideScope_CanBeTurnedDown()
    {
        var api = Repository.Read("src/ExtAuthz.Demo/PortalDemo/api.yaml").Replace("eu-west-1_Demo", TestPortal.PoolId);
        var settings = TestPortal.Settings.Replace("api.example", "api.example/prod");
        await using var portal = await TestPortal.Start(settings.Replace("orders/write,", "orders/write, orders/manage,"), api);
        await (await portal.SignIn("admins")).Post("/resource-servers/view?id=orders", ("scopes", "manage"));
        var visitor = await portal.SignIn("sales");

        Assert.Empty((await visitor.Review("a", "GET /orders")).All("#also-opened button"));
        Assert.Equal(["Try without orders/manage"], (await visitor.Review("a", "GET /orders", "POST /orders")).All("#also-opened button"));
    }

    [Fact]
    public async Task ChangedHiddenFields_AreRefused()
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales");
        var review = await visitor.Review("a", "GET /orders/{id}");
        (int Status, (string, string)[] Fields)[] attempts =
        [
            (403, [("team", "logistics"), ("routes", "GET /parcels"), ("reviewedScopes", "shipping/track")]),
            (403, [("team", "")]),
            (403, [("team", "SALES")]),
            (403, [("routes", "GET /parcels"), ("reviewedScopes", "shipping/track")]),
            (403, [("routes", "GET /invoices"), ("reviewedScopes", "https://billing.example/v1/read")]),
            (409, [("reviewedScopes", "orders/read"), ("reviewedScopes", "shipping/track")]),
            (409, [("reviewedScopes", "orders/write")]),
            (409, [("reviewedScopes", "")]),
            (400, [("avoidedScopes", "orders/read"), ("avoidedScopes", "")]),
            (400, [("routes", "GET /other")]),
            (400, [("routes", "")]),
            (400, [("name", " ")]),
            (400, [("name", "a\nb")]),
            (400, [("name", "a\u202Eb")]),
            (400, [("name", new string('a', 109))]),
            (400, [("name", new string('é', 19))]),
        ];

        foreach (var (status, fields) in attempts)
        {
            Assert.Equal(status, (await visitor.Click(review, "Create the client", fields)).Status);
        }

        Assert.Empty(portal.Pool.Store.Clients);
        Assert.Equal(Enumerable.Repeat("create_client refused", attempts.Length), portal.Actions);
    }

    [Theory]
    [Slow]
    [InlineData("<script>alert(1)</script>")]
    [InlineData("\"'`$(id) {0} &amp;")]
    [InlineData("logistics.a=2E")]
    [InlineData("取引先 Søn 🙂")]
    public async Task Name_StaysText(string name)
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales");

        var created = await visitor.Create(name, "GET /orders");
        var list = await visitor.Get("/");
        await visitor.Click(await visitor.Click(created, "Delete"), "Delete the client");

        Assert.Equal((name, name), (created.TextOf("h1"), list.TextOf("tbody th")));
        Assert.Equal(name, (string?)portal.Audit[^1]["client"]);
        Assert.All(visitor.History, page => Assert.Empty(page.All("main script")));
    }

    [Fact]
    public async Task SameOrder_SentManyTimesAtOnce_MakesOneClient()
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales");
        var review = await visitor.Review("a", "GET /orders");
        var otherReview = await visitor.Review("a", "POST /orders");

        var pages = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => visitor.Click(review, "Create the client")));
        var otherScopes = await visitor.Click(otherReview, "Create the client");

        var client = Assert.Single(portal.Pool.Store.Clients);
        Assert.All(pages, page => Assert.Equal((string?)client["ClientId"], page.TextOf("#client-id pre")));
        Assert.Equal(3, portal.Actions.Count(action => action == "create_client unchanged"));
        Assert.Contains("already has a client named a", otherScopes.TextOf("[role=alert]"));
        Assert.Single(otherScopes.All("input#name"));
    }

    [Fact]
    [Slow]
    public async Task TakenName_IsReportedBeforeTheReview_OnTheFormThatHasTheName()
    {
        await using var portal = await TestPortal.Start();
        portal.AddClient("extauthz.shop.sales.Acme sync");
        portal.AddClient("extauthz.shop.logistics.Acme export");
        var visitor = await portal.SignIn("sales");

        var taken = await visitor.Review("Acme  sync", "POST /orders");
        var renamed = await visitor.Click(taken, "Review the scopes", ("name", "Acme export"));

        Assert.Equal(409, taken.Status);
        Assert.Contains("already has a client named Acme sync", taken.TextOf("[role=alert]"));
        Assert.Equal(["POST /orders"], renamed.All("#picked .key"));
    }

    [Fact]
    [Slow]
    public async Task SameName_MadeByAnotherReplicaMeanwhile_LeavesOnlyThatOne()
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales");
        var other = "";
        portal.Faults.Next("CreateUserPoolClient", (http, perform) =>
        {
            other = portal.AddClient("extauthz.shop.sales.a");
            return PoolFaults.Succeed(http, perform);
        });

        var page = await visitor.Create("a", "GET /orders");

        Assert.Equal(409, page.Status);
        Assert.Equal(other, (string?)Assert.Single(portal.Pool.Store.Clients)["ClientId"]);
    }

    [Fact]
    [Slow]
    public async Task Team_AtItsLimit_CreatesNoMore()
    {
        await using var portal = await TestPortal.Start(TestPortal.Settings.Replace("sales: {", "sales: {maxClients: 1, "));
        portal.AddClient("extauthz.shop.logistics.a");
        var visitor = await portal.SignIn("sales");
        var earlyReview = await visitor.Review("b", "GET /orders");

        Assert.Equal(200, (await visitor.Create("a", "GET /orders")).Status);
        Assert.Contains("limit of clients, 1.", (await visitor.Review("b", "GET /orders")).TextOf("[role=alert]"));
        Assert.Contains("limit of clients, 1.", (await visitor.Click(earlyReview, "Create the client")).TextOf("[role=alert]"));
        Assert.Equal(2, portal.Pool.Store.Clients.Count);
    }

    [Fact]
    [Slow]
    public async Task MemberOfTwoTeams_CannotMixTheirScopes()
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales", "logistics");

        var mixed = await visitor.Review("a", "GET /orders", "GET /parcels");
        var form = await visitor.Click(await visitor.Get("/clients/new"), "logistics");
        await visitor.Click(await visitor.Click(form, "Review the scopes", ("name", "a"), ("routes", "GET /parcels")), "Create the client");

        Assert.Equal(403, mixed.Status);
        Assert.Equal("extauthz.shop.logistics.a", (string?)Assert.Single(portal.Pool.Store.Clients)["ClientName"]);
    }
}

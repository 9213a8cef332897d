using ExtAuthz.EndToEnd.Portal.Harness;

namespace ExtAuthz.EndToEnd.Portal.Clients;

public sealed class ClientAccessTests
{
    [Fact]
    public async Task AnotherTeamsClient_AForeignOne_AndAMissingOne_GetTheSame404()
    {
        await using var portal = await TestPortal.Start();
        string[] existing =
        [
            portal.AddClient("extauthz.shop.logistics.a"),
            portal.AddClient("extauthz.shop.Sales.a"),
            portal.AddClient("extauthz.shop.sales=2Eeu.a"),
            portal.AddClient("extauthz.shop.=73ales.a"),
            portal.AddClient("extauthz.shop2.sales.a"),
            portal.AddClient("sales"),
            portal.AddClient("extauthz.shop.logistics.b", otherSettings: """{"AllowedOAuthFlows": ["code"]}"""),
            portal.AddClient("web app", otherSettings: """{"AllowedOAuthFlows": ["code"]}"""),
        ];
        var visitor = await portal.SignIn("sales");

        List<WebPage> answers = [];
        foreach (var id in existing.Concat(["missing", "not%20an%20id"]))
        {
            answers.Add(await visitor.Get($"/clients/{id}"));
            answers.Add(await visitor.Get($"/clients/{id}/delete"));
            answers.Add(await visitor.Post($"/clients/{id}"));
            answers.Add(await visitor.Post($"/clients/{id}/delete"));
        }

        Assert.Equal(404, Assert.Single(answers.Select(page => (page.Status, page.TextOf("title, header, main"))).Distinct()).Status);
        Assert.Equal(existing.Length, portal.Pool.Store.Clients.Count);
        Assert.Equal(answers.Count, portal.Actions.Count(action => action.EndsWith(" refused", StringComparison.Ordinal)));
    }

    [Theory]
    [Slow]
    [InlineData("sales", """{"AllowedOAuthFlows": ["code"]}""")]
    [InlineData("sales", """{"ExplicitAuthFlows": ["ALLOW_USER_SRP_AUTH"]}""")]
    [InlineData("sales", """{"GenerateSecret": false}""")]
    [InlineData("admins", """{"CallbackURLs": ["https://app.example"]}""")]
    public async Task OwnClient_WithOtherSettings_IsSaidToBeAlive_AndIsLeftAlone(string group, string otherSettings)
    {
        await using var portal = await TestPortal.Start();
        var id = portal.AddClient("extauthz.shop.sales.a", otherSettings: otherSettings);
        var visitor = await portal.SignIn(group);

        WebPage[] answers =
        [
            await visitor.Get($"/clients/{id}"), await visitor.Get($"/clients/{id}/delete"),
            await visitor.Post($"/clients/{id}"), await visitor.Post($"/clients/{id}/delete"),
        ];

        var secret = (string?)Assert.Single(portal.Pool.Store.Clients)["ClientSecret"] ?? "no secret";
        Assert.All(answers, page => Assert.Equal(409, page.Status));
        Assert.All(answers, page => Assert.Matches($"outside the portal, and may still get tokens.*deleted in Cognito.*{id}", page.Text));
        Assert.All(answers, page => Assert.DoesNotContain(secret, page.Html));
        Assert.Equal(["view_client refused", "view_client refused", "show_secret refused", "delete_client refused"], portal.Actions);
        Assert.All(portal.Audit.Skip(1), line => Assert.Contains("changed outside the portal", (string?)line["detail"]));
    }

    [Fact]
    [Slow]
    public async Task ScopeDeletedFromThePool_IsMarked_AndItsRoutesLoseTheirCommands()
    {
        await using var portal = await TestPortal.Start();
        var id = portal.AddClient("extauthz.shop.sales.a", otherSettings: """{"AllowedOAuthScopes": ["orders/read", "orders/write"]}""");
        var visitor = await portal.SignIn("sales", "admins");

        var whole = await visitor.Get($"/clients/{id}");
        await visitor.Post("/resource-servers/delete-scope?id=orders&scope=read");
        var partly = await visitor.Get($"/clients/{id}");
        await visitor.Post("/resource-servers/delete?id=orders");
        var dead = await visitor.Post($"/clients/{id}");

        Assert.Empty(whole.All("#deleted-scopes, #lost-routes"));
        Assert.Equal(["orders/read"], partly.All("#deleted-scopes code"));
        Assert.Equal(["GET /orders", "POST /orders"], partly.All("#routes .key"));
        Assert.Equal(["GET /orders/{id}"], partly.All("#lost-routes .key"));
        Assert.Contains("gets no token", dead.TextOf("#token"));
        Assert.DoesNotContain("curl", dead.Text);
    }

    [Fact]
    [Slow]
    public async Task ClientsPage_WhenThePoolsScopesCannotBeListed_SaysSo_AndShowsTheRest()
    {
        await using var portal = await TestPortal.Start();
        var id = portal.AddClient("extauthz.shop.sales.a");
        portal.Faults.Next("ListResourceServers", PoolFaults.Error(400, "AccessDeniedException"));

        var page = await (await portal.SignIn("sales")).Post($"/clients/{id}");

        Assert.Contains("could not check", page.TextOf("#deleted-scopes"));
        Assert.Equal((string?)portal.Pool.Store.Clients[0]["ClientSecret"], page.TextOf("#secret pre"));
        Assert.Equal(["GET /orders", "GET /orders/{id}"], page.All("#routes .key"));
    }

    [Fact]
    public async Task List_Of1000Clients_NeedsNoCallPerClient_AndShowsOnlyTheTeams()
    {
        await using var portal = await TestPortal.Start();
        for (var number = 1; number <= 1000; number++)
        {
            portal.AddClient($"extauthz.shop.{(number % 2 == 0 ? "sales" : "logistics")}.Partner {number:D4}");
        }

        var visitor = await portal.SignIn("sales");
        var first = await visitor.Get("/");
        var second = await visitor.Click(first, "Next");

        Assert.Contains("500 clients, page 1 of 20", first.Text);
        Assert.Equal("Partner 0052", second.All("tbody th")[0]);
        Assert.Equal("Partner 1000", (await visitor.Get("/?p=999")).All("tbody th")[^1]);
        Assert.Equal(["Partner 0998"], (await visitor.Click(first, "Search", ("search", "partner 0998"))).All("tbody th"));
        Assert.Contains("No client matches", (await visitor.Get("/?search=0999")).Text);
        Assert.DoesNotContain("logistics", (await visitor.Get("/?team=logistics&p=x")).Text);
        Assert.Equal(Enumerable.Repeat("ListUserPoolClients", 17), portal.Faults.Calls.Select(call => call.Operation));

        portal.AddClient("extauthz.shop.sales.Late");
        portal.Clock.Advance(TimeSpan.FromSeconds(11));
        Assert.Contains("501 clients", (await visitor.Get("/")).Text);
    }

    [Fact]
    public async Task Administrator_SeesAndDeletesAnyTeamsClient_ButGetsNoSecret_AndCreatesNone()
    {
        await using var portal = await TestPortal.Start();
        var id = portal.AddClient("extauthz.shop.sales.a");
        portal.AddClient("extauthz.shop.dissolved.b");
        var foreign = portal.AddClient("web app");
        var admin = await portal.SignIn("admins");

        Assert.Equal(["a", "b"], (await admin.Get("/")).All("tbody th"));
        Assert.Equal(403, (await admin.Post($"/clients/{id}")).Status);
        Assert.Equal(403, (await admin.Get("/clients/new?team=sales")).Status);
        Assert.Equal(404, (await admin.Post($"/clients/{foreign}/delete")).Status);
        var after = await admin.Click(await admin.Get($"/clients/{id}/delete"), "Delete the client");

        Assert.Equal(["b"], after.All("tbody th"));
        Assert.Equal(["show_secret refused", "create_client refused", "delete_client refused", "delete_client done"], portal.Actions);
    }

    [Fact]
    public async Task ClientWithAScopeThatTheTeamLacks_KeepsItsSecret_ButCanBeDeleted()
    {
        await using var portal = await TestPortal.Start();
        var id = portal.AddClient("extauthz.shop.sales.a", "shipping/track");
        var visitor = await portal.SignIn("sales");

        Assert.Contains("not granted shipping/track", (await visitor.Get($"/clients/{id}")).TextOf("#secret"));
        Assert.Equal(403, (await visitor.Post($"/clients/{id}")).Status);
        var secret = (string)portal.Pool.Store.Clients[0]["ClientSecret"]!;
        Assert.All(visitor.History, page => Assert.DoesNotContain(secret, page.Html));

        await visitor.Post($"/clients/{id}/delete");
        Assert.Empty(portal.Pool.Store.Clients);
    }

    [Fact]
    public async Task Secret_IsShownAfterCreationAndOnAPost_AndEachTimeIsAudited()
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales");

        var created = await visitor.Create("a", "GET /orders");
        var reloaded = await visitor.Get(created.Url.AbsolutePath);
        var shown = await visitor.Click(reloaded, "Show the secret");

        var client = Assert.Single(portal.Pool.Store.Clients);
        var secret = (string)client["ClientSecret"]!;
        Assert.Equal([created, shown], visitor.History.Where(page => $"{page.Headers}{page.Html}".Contains(secret)));
        Assert.Equal(["create_client done", "show_secret done", "show_secret done"], portal.Actions);
        Assert.EndsWith(
            $$"""
            "user":"user-0","userName":"Someone","team":"sales","client":"a","clientId":"{{client["ClientId"]}}","scopes":["orders/read"]}
            """,
            portal.Audit[^1].ToJsonString());
    }

    [Fact]
    public async Task Form_WithoutItsOwnAntiforgeryToken_ChangesNothing()
    {
        await using var portal = await TestPortal.Start();
        var id = portal.AddClient("extauthz.shop.sales.a");
        var visitor = await portal.SignIn("sales", "admins");
        var othersForm = await (await portal.SignIn("sales")).Get($"/clients/{id}/delete");
        string[] paths =
        [
            $"/clients/{id}", $"/clients/{id}/delete", "/clients/new?handler=Create", "/sign-out", "/resource-servers",
            "/resource-servers/new", "/resource-servers/view?id=orders", "/resource-servers/delete?id=orders",
            "/resource-servers/delete-scope?id=orders&scope=read",
        ];
        portal.Faults.Calls.Clear();

        Assert.Equal(400, (await visitor.Click(othersForm, "Delete the client")).Status);
        foreach (var path in paths)
        {
            Assert.Equal(400, (await visitor.Send(HttpMethod.Post, new Uri(portal.Url + path), [])).Status);
        }

        Assert.Empty(portal.Faults.Calls);
        Assert.Equal(Enumerable.Repeat("submit_form refused", paths.Length + 1), portal.Actions);
    }

    [Fact]
    public async Task SomeoneWithNoTeam_SeesNothing_AndCausesNoCall()
    {
        await using var portal = await TestPortal.Start();
        var id = portal.AddClient("extauthz.shop.sales.a");
        var visitor = await portal.SignIn("other");

        Assert.Equal("You are not in a team yet", (await visitor.Get("/")).TextOf("h1"));
        Assert.Equal(403, (await visitor.Get("/clients/new")).Status);
        Assert.Equal(404, (await visitor.Get($"/clients/{id}")).Status);
        Assert.Empty(portal.Faults.Calls);
    }
}

using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text.Json;
using ExtAuthz.EndToEnd.Portal.Harness;
using ExtAuthz.Portal.SignIn;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.WebUtilities;

namespace ExtAuthz.EndToEnd.Portal.SignIn;

public sealed class SignInTests
{
    private const string BehindProxy = TestPortal.Settings + "\nurl: https://portal.example";

    [Fact]
    public async Task WithoutASession_EveryPageLeadsToTheProvider_AndNoFormIsTaken()
    {
        await using var portal = await TestPortal.Start();
        var id = portal.AddClient("extauthz.shop.sales.a");
        var visitor = portal.NewVisitor();
        visitor.FollowsRedirects = false;
        var declared = Directory.GetFiles(Repository.PathOf("src/ExtAuthz.Portal/Pages"), "*.cshtml", SearchOption.AllDirectories)
            .Select(file => File.ReadLines(file).First())
            .Where(line => line.StartsWith("@page \"", StringComparison.Ordinal))
            .Select(line => line.Split('"')[1].Replace("{id}", id))
            .ToList();

        Assert.Contains($"/clients/{id}/delete", declared);
        foreach (var path in declared.Except(["/signed-out"]).Concat(["/", "/missing", "/portal.css", "/signout-oidc"]))
        {
            Assert.StartsWith($"{portal.Provider.Url}/sign-in?", (await visitor.Get(path)).Headers.Location?.AbsoluteUri);
            Assert.Equal(401, (await visitor.Send(HttpMethod.Post, new Uri(portal.Url + path), [])).Status);
        }

        Assert.Equal("ok\n", (await visitor.Get("/healthz")).Html);
        Assert.DoesNotContain("shop", (await visitor.Get("/signed-out")).TextOf("body"));
        Assert.Empty(portal.Faults.Calls);
    }

    [Theory]
    [Slow]
    [InlineData("""["other", "sales"]""", "sales")]
    [InlineData("\"sales\"", "sales")]
    [InlineData("""["logistics", "sales"]""", "sales, logistics")]
    [InlineData("\"sales,admins\"", null)]
    [InlineData("\"sales admins\"", null)]
    [InlineData("\"[\\\"sales\\\"]\"", null)]
    [InlineData("""["Sales", "ADMINS", "sales ", "sale", "sales.a", ""]""", null)]
    [InlineData("""[["sales"], {"admins": true}, 1, null]""", null)]
    [InlineData("""{"sales": "admins"}""", null)]
    [InlineData("null", null)]
    public async Task GroupsClaim_CountsOnlyExactStrings(string groups, string? teams)
    {
        await using var portal = await TestPortal.Start();

        var visitor = await portal.SignIn(new Role("user", "Someone", []) { Claims = $$"""{"groups": {{groups}}, "group": "admins"}""" });

        Assert.Contains(teams is null ? "not in a team" : $"clients of {teams}.", (await visitor.Get("/")).Text);
        Assert.Equal(403, (await visitor.Get("/resource-servers")).Status);
    }

    [Fact]
    [Slow]
    public async Task WithoutAnAdminGroup_NobodyAdministers()
    {
        await using var portal = await TestPortal.Start(TestPortal.Settings.Replace("  adminGroup: admins\n", ""));

        var visitor = await portal.SignIn("admins", "", "null");

        Assert.Equal(403, (await visitor.Get("/resource-servers")).Status);
    }

    [Fact]
    [Slow]
    public async Task HundredsOfGroups_FitInOneCookie()
    {
        await using var portal = await TestPortal.Start();

        var visitor = await portal.SignIn([.. Enumerable.Range(0, 500).Select(_ => Guid.NewGuid().ToString()), "sales"]);

        Assert.Contains("clients of sales", (await visitor.Get("/")).Text);
        Assert.InRange(visitor.Cookies.GetCookieHeader(new Uri(portal.Url)).Length, 1, 2000);
    }

    [Theory]
    [Slow]
    [InlineData("""{"iss": "https://other.example"}""")]
    [InlineData("""{"aud": "another-app"}""")]
    [InlineData("""{"nonce": "another"}""")]
    [InlineData("""{"exp": 1000}""")]
    [InlineData("""{"sub": ""}""")]
    public async Task WrongIdToken_GivesNoSession(string claims)
    {
        await using var portal = await TestPortal.Start();

        var visitor = await portal.SignIn(new Role("user", "Someone", ["admins"]) { Claims = claims });

        Assert.Equal((401, "Sign-in failed"), (visitor.History[^1].Status, visitor.History[^1].TextOf("h1")));
        Assert.Equal("Demo sign-in", (await visitor.Get("/")).TextOf("h1"));
        Assert.Equal("failed", (string?)Assert.Single(portal.Audit)["outcome"]);
    }

    [Theory]
    [Slow]
    [InlineData(TestPortal.Settings)]
    [InlineData(BehindProxy)]
    public async Task UnfinishedSignIns_DoNotPileUpCookies_AndTheNewestCanStillFinish(string settings)
    {
        await using var portal = await TestPortal.Start(settings);
        portal.Provider.Roles = [new("user", "Someone", ["sales"])];
        var visitor = portal.NewVisitor();
        List<WebPage> rolePages = [];
        for (var visit = 0; visit < 30; visit++)
        {
            rolePages.Add(await visitor.Get("/"));
            await visitor.Send(HttpMethod.Post, new Uri(portal.Url + "/"), []);
        }

        Assert.Equal(2 * PendingSignIns.MaxPerBrowser, visitor.Cookies.GetCookies(new Uri(portal.Url)).Count);
        Assert.InRange(visitor.Cookies.GetCookieHeader(new Uri(portal.Url)).Length, 1, 2500);
        Assert.Contains("clients of sales", (await visitor.Click(rolePages[^PendingSignIns.MaxPerBrowser], "Someone")).Text);
    }

    [Fact]
    [Slow]
    public async Task Callback_InAnotherBrowser_GivesNoSession()
    {
        await using var portal = await TestPortal.Start();
        portal.Provider.Roles = [new("user", "Someone", ["sales"])];
        var first = portal.NewVisitor();
        var rolePage = await first.Get("/");
        first.FollowsRedirects = false;
        var callback = (await first.Click(rolePage, "Someone")).Headers.Location!;

        Assert.Equal(401, (await portal.NewVisitor().Send(HttpMethod.Get, callback)).Status);
        Assert.Equal(302, (await first.Send(HttpMethod.Get, callback)).Status);
    }

    [Theory]
    [Slow]
    [InlineData("/clients/new?team=sales")]
    [InlineData("//other.example/")]
    [InlineData("/?ReturnUrl=https://other.example")]
    public async Task AfterSignIn_TheVisitorIsOnThePortal_AtTheSamePath(string path)
    {
        await using var portal = await TestPortal.Start();

        var visitor = await portal.SignIn(new Role("user", "Someone", ["sales"]), path);

        Assert.Equal(portal.Url + path, visitor.History[^1].Url.AbsoluteUri);
    }

    [Fact]
    public async Task BehindAProxy_OnlyTheConfiguredUrlCounts_AndEveryResponseIsLockedDown()
    {
        await using var portal = await TestPortal.Start(BehindProxy);
        portal.Provider.Roles = [new("user", "Someone", ["sales"])];
        var visitor = portal.NewVisitor();
        visitor.Headers["host"] = "other.example";
        visitor.Headers["x-forwarded-host"] = "other.example";

        var rolePage = await visitor.Get("/");
        await visitor.Click(rolePage, "Someone");
        await visitor.Create("a", "GET /orders");
        await visitor.Get("/missing");

        var request = QueryHelpers.ParseQuery(rolePage.Url.Query);
        Assert.Equal(("https://portal.example/signin-oidc", "S256"), ($"{request["redirect_uri"]}", $"{request["code_challenge_method"]}"));
        var responses = visitor.History.FindAll(page => page.Url.Host == "portal.example");
        Assert.All(responses, page => Assert.True(page.Headers.CacheControl!.NoStore));
        Assert.All(responses, page => Assert.Matches(
            "^default-src 'none';(?!.*unsafe).* frame-ancestors 'none'$", page.Headers.GetValues("content-security-policy").Single()));
        var cookies = responses.SelectMany(page => page.Headers.TryGetValues("set-cookie", out var values) ? values : []).ToList();
        Assert.Contains(cookies, cookie => cookie.Contains("-session="));
        Assert.All(cookies, cookie => Assert.Matches("^__Host-.*; path=/; secure; samesite=lax; httponly$", cookie));
    }

    [Fact]
    public async Task Session_EndsAfterItsTtl_HoweverBusy_AndALateFormSaysSo()
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales");

        portal.Clock.Advance(TimeSpan.FromMinutes(59));
        var review = await visitor.Review("a", "GET /orders");
        portal.Clock.Advance(TimeSpan.FromMinutes(2));
        var late = await visitor.Click(review, "Create the client");

        Assert.Equal((401, "Your session has ended"), (late.Status, late.TextOf("h1")));
        Assert.Empty(portal.Pool.Store.Clients);
    }

    [Theory]
    [Slow]
    [InlineData("name: shop", "name: shop", true)]
    [InlineData("0123456789abc", "9876543210abc", false)]
    [InlineData("  sessionKey: 0123456789abcdefghijklmnopqrstuv\n", "", false)]
    [InlineData("groupsClaim: groups", "groupsClaim: roles", false)]
    public async Task SessionAndForm_WorkOnAnotherReplica_OnlyWithTheSameKeyAndProvider(string setting, string changed, bool works)
    {
        await using var portal = await TestPortal.Start(BehindProxy);
        var visitor = await portal.SignIn("sales");
        var review = await visitor.Review("a", "GET /orders");

        await portal.StartReplica(BehindProxy.Replace(setting, changed));
        visitor.Address = portal.Address;

        Assert.Equal(works ? 200 : 401, (await visitor.Click(review, "Create the client")).Status);
    }

    [Fact]
    [Slow]
    public async Task SignOut_TakesOnlyAPost()
    {
        await using var portal = await TestPortal.Start();
        var visitor = await portal.SignIn("sales");

        Assert.Equal(405, (await visitor.Get("/sign-out")).Status);
        var signedOut = await visitor.Click(await visitor.Get("/"), "Sign out");

        Assert.Equal("You are signed out", signedOut.TextOf("h1"));
        Assert.Equal("Demo sign-in", (await visitor.Get("/")).TextOf("h1"));
    }

    [Fact]
    [Slow]
    public async Task ProviderDown_GivesAClearPage()
    {
        var closed = $"http://127.0.0.1:{Ports.Closed}";
        await using var portal = await TestPortal.Start(TestPortal.Settings.Replace("${env:SIGN_IN_URL}", closed));

        var page = await portal.NewVisitor().Get("/");

        Assert.Equal((503, "Sign-in is unavailable"), (page.Status, page.TextOf("h1")));
        Assert.True(page.Headers.CacheControl!.NoStore);
    }

    [Fact]
    [Slow]
    public async Task ProviderWithAPlainHttpEndpoint_IsNotUsed()
    {
        var discovery = new { authorization_endpoint = "http://login.example/" };
        await using var provider = await LoopbackServer.Start(http => http.Reply(200, discovery));
        await using var portal = await TestPortal.Start(TestPortal.Settings.Replace("${env:SIGN_IN_URL}", provider.Url));
        var visitor = portal.NewVisitor();
        visitor.FollowsRedirects = false;

        Assert.Equal(503, (await visitor.Get("/")).Status);
    }

    [Theory]
    [Slow]
    [InlineData(true, 302)]
    [InlineData(false, 503)]
    public async Task ProviderWithAPrivateCertificate_IsTrustedOnlyThroughCaFile(bool hasCaFile, int expected)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=127.0.0.1", key, HashAlgorithmName.SHA256);
        using var certificate = request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        var discovery = new { authorization_endpoint = "https://login.example/" };
        await using var provider = await LoopbackServer.Start(http => http.Reply(200, discovery), listen: tls => tls.UseHttps(certificate));
        using var folder = new TempFolder();
        var caFile = hasCaFile ? $"\n  caFile: {folder.Write("ca.pem", certificate.ExportCertificatePem())}" : "";
        await using var portal = await TestPortal.Start(TestPortal.Settings.Replace("${env:SIGN_IN_URL}", provider.Url + caFile));
        var visitor = portal.NewVisitor();
        visitor.FollowsRedirects = false;

        Assert.Equal(expected, (await visitor.Get("/")).Status);
    }

    [Theory]
    [Slow]
    [InlineData("true", "clients of sales")]
    [InlineData("false", "not in a team")]
    public async Task OidcProvider_SignsIn_AndGivesItsGroupsThroughUserInfo(string userInfo, string expected)
    {
        var node = await NodeJs.Command("providers/oidc-sign-in.mjs", "https://portal.example/signin-oidc");
        await using var provider = node.Start();
        var issuer = JsonElement.Parse(await provider.WaitForLine(line => line.StartsWith('{'), "it listened")).GetProperty("issuer");
        await using var portal = await TestPortal.Start(
            BehindProxy.Replace("${env:SIGN_IN_URL}", $"{issuer}\n  scopes: [email, groups]\n  userInfo: {userInfo}"));
        var visitor = portal.NewVisitor();

        var cancelled = await visitor.Click(await visitor.Get("/"), "[ Cancel ]");
        var consent = await visitor.Click(await visitor.Get("/"), "Sign-in", ("login", "sales"), ("password", "any"));
        var home = await visitor.Click(consent, "Continue");

        Assert.Equal("Sign-in failed", cancelled.TextOf("h1"));
        Assert.Contains(expected, home.Text);
        Assert.Equal("sales", (string?)portal.Audit[^1]["user"]);
    }
}

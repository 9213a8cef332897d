using System.Text.Json.Nodes;
using ExtAuthz.Demo.Pool;
using ExtAuthz.EndToEnd.Portal.Harness;
using ExtAuthz.Portal.Cognito;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.EndToEnd.Portal.Cognito;

[Slow]
public sealed class CognitoFaultTests
{
    private const string Create = "CreateUserPoolClient";

    [Fact]
    public async Task Throttling_IsRetriedWithGrowingPauses()
    {
        await using var portal = await TestPortal.Start();
        portal.Faults.Next(Create, PoolFaults.Throttle, times: 4);

        var page = await (await portal.SignIn("sales")).Create("a", "GET /orders");

        Assert.Equal(200, page.Status);
        Assert.Single(portal.Pool.Store.Clients);
        Assert.Equal(4, portal.Clock.Backoffs.Distinct().Count());
        Assert.Equal(portal.Clock.Backoffs.Order(), portal.Clock.Backoffs);
        Assert.InRange(portal.Clock.Backoffs.Sum(pause => pause.TotalSeconds), 2.8, 3.75);
    }

    [Theory]
    [InlineData(400, "TooManyRequestsException", 5, "Cognito is throttling CreateUserPoolClient")]
    [InlineData(400, "AccessDeniedException", 1, "lacks the permission cognito-idp:CreateUserPoolClient")]
    [InlineData(400, "com.amazon.coral.service#ExpiredTokenException", 1, "rejected the portal's credentials")]
    [InlineData(403, "InvalidSignatureException", 1, "rejected the portal's credentials")]
    [InlineData(400, "LimitExceededException", 1, "with LimitExceededException. Said of")]
    public async Task Refusal_GivesItsCause_MakesNothing_AndKeepsTheForm(int status, string code, int calls, string expected)
    {
        await using var portal = await TestPortal.Start();
        portal.Faults.Next(Create, PoolFaults.Error(status, code), times: calls);
        var visitor = await portal.SignIn("sales");

        var page = await visitor.Create("a", "GET /orders");

        Assert.Contains(expected, page.TextOf("[role=alert]"));
        Assert.Equal(code == "LimitExceededException", page.Html.Contains("assumed-role"));
        Assert.Equal(calls, portal.Faults.Count(Create));
        Assert.Empty(portal.Pool.Store.Clients);
        Assert.Equal(["create_client failed"], portal.Actions);
        Assert.Equal("a", (await visitor.Click(page, "Create the client")).TextOf("h1"));
    }

    [Theory]
    [InlineData("500")]
    [InlineData("reset")]
    [InlineData("not JSON")]
    [InlineData("empty")]
    [InlineData("timeout")]
    public async Task Creation_ThatIsNotConfirmed_IsFound_AndNeverSentAgain(string kind)
    {
        await using var portal = await TestPortal.Start();
        portal.Faults.Next(Create, PoolFaults.AfterTheEffect(Unanswered(kind, portal)));

        var page = await (await portal.SignIn("sales")).Create("a", "GET /orders");

        Assert.Equal((string?)Assert.Single(portal.Pool.Store.Clients)["ClientSecret"], page.TextOf("#secret pre"));
        Assert.Equal(1, portal.Faults.Count(Create));
        Assert.Equal(["create_client done", "show_secret done"], portal.Actions);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Creation_InAnOutage_SaysThatItsResultIsUnknown_AndASecondTryLeavesOneClient(bool hadEffect)
    {
        await using var portal = await TestPortal.Start();
        var outage = PoolFaults.Error(500, "InternalErrorException");
        portal.Faults.Next(Create, hadEffect ? PoolFaults.AfterTheEffect(outage) : outage);
        portal.Faults.Next("ListUserPoolClients", PoolFaults.Succeed, times: 2);
        portal.Faults.Next("ListUserPoolClients", outage, times: CognitoApi.MaxTries);
        var visitor = await portal.SignIn("sales");

        var page = await visitor.Create("a", "GET /orders");

        Assert.Equal(503, page.Status);
        Assert.Contains("may still have been made", page.TextOf("[role=alert]"));
        Assert.Equal(["create_client unknown"], portal.Actions);
        Assert.Equal(200, (await visitor.Click(page, "Create the client")).Status);
        Assert.Single(portal.Pool.Store.Clients);
    }

    [Fact]
    public async Task Notice_OnAnErrorPage_NamesTheClient_AndIsShownOnce()
    {
        await using var portal = await TestPortal.Start();
        var denied = PoolFaults.Error(400, "AccessDeniedException");
        portal.Faults.Next("DescribeUserPoolClient", denied);
        var visitor = await portal.SignIn("sales");
        var secondReview = await visitor.Review("b", "GET /orders");

        var first = await visitor.Create("a", "GET /orders");
        portal.Faults.Next(Create, denied);
        await visitor.Click(secondReview, "Create the client");
        await visitor.Get("/");

        Assert.Equal((502, "The client a is ready."), (first.Status, first.TextOf("[role=status]")));
        Assert.Equal([first], visitor.History.Where(page => page.Html.Contains("is ready")));
    }

    [Fact]
    public async Task Deletion_ThatIsNotConfirmed_IsRepeated()
    {
        await using var portal = await TestPortal.Start();
        var id = portal.AddClient("extauthz.shop.sales.a");
        portal.Faults.Next("DeleteUserPoolClient", PoolFaults.AfterTheEffect(PoolFaults.Error(500, "InternalErrorException")));

        var page = await (await portal.SignIn("sales")).Post($"/clients/{id}/delete");

        Assert.Equal("The client a is deleted.", page.TextOf("[role=status]"));
        Assert.Equal(2, portal.Faults.Count("DeleteUserPoolClient"));
    }

    [Fact]
    public async Task List_WithARepeatedToken_IsAnError_NotAShortList()
    {
        await using var portal = await TestPortal.Start();
        var endless = new JsonObject { ["UserPoolClients"] = new JsonArray(), ["NextToken"] = "again" };
        portal.Faults.Next("ListUserPoolClients", (http, _) => LocalPool.Answer(http, 200, endless), times: 2);
        var visitor = await portal.SignIn("sales");

        Assert.Contains("do not end", (await visitor.Get("/")).Text);
        Assert.Equal(2, portal.Faults.Count("ListUserPoolClients"));
        Assert.Contains("No clients yet", (await visitor.Get("/")).Text);
    }

    [Theory]
    [InlineData("userPoolId: eu-west-1_Test", "userPoolId: eu-west-1_Typo", "User pool eu-west-1_Typo does not exist")]
    [InlineData("endpoint: \"${env:POOL_URL}\"", "endpoint: \"http://127.0.0.1:CLOSED\"", "cannot connect to 127.0.0.1")]
    public async Task WrongPoolOrEndpoint_IsNamed(string setting, string changed, string expected)
    {
        await using var portal = await TestPortal.Start(TestPortal.Settings.Replace(setting, changed.Replace("CLOSED", $"{Ports.Closed}")));

        Assert.Contains(expected, (await (await portal.SignIn("sales")).Get("/")).Text);
    }

    [Fact]
    public async Task NoCredentials_SaysHowToGiveThem()
    {
        await using var portal = await TestPortal.Start();
        portal.Credentials = null;

        Assert.Contains("no AWS credentials", (await (await portal.SignIn("sales")).Get("/")).Text);
        Assert.Empty(portal.Faults.Calls);
    }

    private static Fault Unanswered(string kind, TestPortal portal) => async (http, perform) =>
    {
        switch (kind)
        {
            case "500":
                await PoolFaults.Error(500, "InternalErrorException")(http, perform);
                break;
            case "reset":
                http.Abort();
                break;
            case "not JSON":
                await http.Response.WriteAsync("<html>");
                break;
            case "timeout":
                portal.Clock.Advance(CognitoApi.CallTimeout);
                await Task.Delay(Wait.Limit, http.RequestAborted);
                break;
        }
    };
}

using Microsoft.AspNetCore.Http;

namespace ExtAuthz.EndToEnd.Lambda;

public sealed class FunctionFailureTests(FunctionFailureTests.Fixture fixture) : IClassFixture<FunctionFailureTests.Fixture>
{
    // Most of these carry an allow, which must not be believed. The word is what the operator's detail must hold.
    private static readonly Dictionary<string, (string Word, Func<HttpResponse, Task> Reply)> Failures = new()
    {
        ["status 500"] = ("500", response => StubServer.Send(response, Answers.Yes, 500)),
        ["status 429"] = ("429", response => StubServer.Send(response, Answers.Yes, 429)),
        ["redirect"] = ("307", response => Send(response, "location", "/elsewhere", Answers.Yes, 307)),
        ["function error"] = ("", response => Send(response, "x-amz-function-error", "Unhandled", Answers.Yes)),
        ["over 1 MB"] = ("MB", response => StubServer.Send(response, Answers.Yes + new string(' ', 1_100_000))),
        ["deep nesting"] = ("JSON", response => StubServer.Send(response, $"{new string('[', 50_000)}{new string(']', 50_000)}")),
        ["cut short"] = ("", response => Send(response, "content-length", "999", Answers.Yes)),
        ["emulator: error"] = ("TypeError", response => StubServer.Send(response, new { errorType = "TypeError", errorMessage = "x" })),
        ["emulator: timeout"] = ("", response => response.WriteAsync("Task timed out after 3.00 seconds")),
        ["emulator: crash"] = ("502", response => StubServer.Send(response, "", 502)),
        ["emulator: busy"] = ("400", response => StubServer.Send(response, "", 400)),
    };

    public static TheoryData<string> Kinds => [.. Failures.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Failure_Is500_WithADetail_AndIsNeitherRetriedNorCached(string kind)
    {
        fixture.Stub.Forget();
        fixture.Stub.Handler = (_, response) => Failures[kind].Reply(response);
        var request = Request.Get("/usual").Bearer(Answers.NewToken());

        await AssertFails(request, Failures[kind].Word);

        Assert.Single(fixture.Stub.Requests);
        fixture.Stub.Reply(Answers.Yes);
        Assert.Equal((200, "allowed"), (await fixture.Service.Check(request)).Outcome);
    }

    [Fact]
    public async Task ThrownUnauthorized_AsLambdaReportsIt_Is401()
    {
        fixture.Stub.Handler = (_, response) => Send(response, "x-amz-function-error", "Unhandled", Answers.Unauthorized);

        Assert.Equal((401, "authorizer_unauthorized"), (await fixture.Service.Check("GET /usual", Answers.NewToken())).Outcome);
    }

    [Fact]
    public async Task ErrorMessageThatQuotesTheToken_StaysOutOfTheLog()
    {
        var token = Answers.NewToken();
        fixture.Stub.Reply(new { errorType = "Error", errorMessage = $"cannot parse {token}" });

        Assert.DoesNotContain(token, await AssertFails(Request.Get("/usual").Bearer(token), ""));
    }

    [Fact]
    public Task RefusedConnection_Is500() => AssertFails(Request.Get("/closed"), "refused");

    [Fact]
    public Task FunctionThatNeverAnswers_Is500_AtItsTimeout()
    {
        fixture.Stub.Hang();
        return AssertFails(Request.Get("/hasty"), "time");
    }

    [Fact]
    public Task AnswerThatNeverEnds_Is500_AtTheTimeout()
    {
        fixture.Stub.Handler = async (_, response) =>
        {
            await response.WriteAsync(Answers.Yes);
            await Task.Delay(Wait.Limit, response.HttpContext.RequestAborted);
        };
        return AssertFails(Request.Get("/hasty"), "time");
    }

    private static Task Send(HttpResponse response, string header, string value, string body, int status = 200)
    {
        response.Headers[header] = value;
        return StubServer.Send(response, body, status);
    }

    private async Task<string> AssertFails(Request request, string word)
    {
        var answer = await fixture.Service.Check(request);
        Assert.Equal((500, "authorizer_failed", """{"message":"Internal Server Error"}"""), (answer.Status, answer.Reason, answer.Body));

        var detail = (await fixture.Service.WaitForDecision(request))["detail"];
        Assert.False(string.IsNullOrEmpty(detail));
        Assert.Contains(word, detail, StringComparison.OrdinalIgnoreCase);
        return detail;
    }

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            authorizers:
              usual: {type: lambda, url: "{{Stub.Url}}", simpleResponses: true, identitySource: $request.header.Authorization, timeout: 60s}
              hasty: {type: lambda, url: "{{Stub.Url}}", simpleResponses: true, timeout: 500ms}
              closed: {type: lambda, url: "http://127.0.0.1:{{Ports.Closed}}"}
            routes:
              GET /usual: {authorizer: usual}
              GET /hasty: {authorizer: hasty}
              GET /closed: {authorizer: closed}
            """;
    }
}

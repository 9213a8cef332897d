namespace ExtAuthz.EndToEnd.Lambda;

public sealed class ResultCacheTests : IClassFixture<ResultCacheTests.Fixture>
{
    private readonly Fixture _fixture;
    private readonly string _token = Answers.NewToken();

    public ResultCacheTests(Fixture fixture)
    {
        _fixture = fixture;
        fixture.Stub.Forget();
        fixture.Stub.Reply(Answers.Yes);
    }

    private int Calls => _fixture.Stub.Requests.Count;

    [Theory]
    [InlineData("/simple/a")]
    [InlineData("/uncached")]
    [InlineData("/pair?a=1")]
    [InlineData("/pair?a=1&B=2")]
    public async Task AbsentIdentitySource_Is401_WithNoCallAndNoChallenge(string target)
    {
        var answer = await _fixture.Service.Check(Request.Get(target));

        Assert.Equal((401, "missing_identity", 0), (answer.Status, answer.Reason, Calls));
        Assert.Null(answer.Headers["www-authenticate"]);
    }

    [Fact]
    public async Task EmptyIdentitySource_StillCallsTheFunction()
    {
        await _fixture.Service.Check(Request.Get("/uncached").Header("authorization", ""));

        Events.AssertEqual("""[""]""", Assert.Single(_fixture.Stub.Requests).Json["identitySource"]);
    }

    [Fact]
    public async Task SimpleAnswer_ServesEveryRouteOfItsAuthorizer_WithItsContext()
    {
        _fixture.Stub.Reply(Answers.With(Answers.Yes, "context", """{"user": "alice"}"""));
        await Check("GET /simple/a");

        var other = await Check("POST /simple/b");

        Assert.Equal(("alice", 1), (other.Backend.Headers["x-user"], Calls));
    }

    [Theory]
    [InlineData(Answers.No, 403, 1)]
    [InlineData(Answers.Unauthorized, 401, 2)]
    public async Task DenialIsCached_ButUnauthorizedIsNot(string reply, int status, int calls)
    {
        _fixture.Stub.Reply(reply);

        Assert.Equal((status, status, calls), ((await Check("GET /simple/a")).Status, (await Check("GET /simple/a")).Status, Calls));
    }

    [Fact]
    public async Task CachedPolicy_IsEvaluatedAnewForEachArn()
    {
        _fixture.Stub.Reply(Answers.Allow("arn:aws:execute-api:*:*:*/$default/GET/policy/teams"));

        Assert.Equal((403, "policy_denied"), (await Check("GET /policy/teams/7")).Outcome);
        Assert.Equal((200, "allowed"), (await Check("GET /policy/teams")).Outcome);
        Assert.Equal((403, "policy_denied"), (await Check("PUT /policy/teams")).Outcome);
        Assert.Equal(1, Calls);
    }

    [Fact]
    public async Task CachedPolicy_HasItsConditionsEvaluatedAnewToo()
    {
        const string FromTheOffice = "\"Condition\":{\"IpAddress\":{\"aws:SourceIp\":\"192.0.2.0/24\"}},\"Effect\"";
        _fixture.Stub.Reply(Answers.Allow().Replace("\"Effect\"", FromTheOffice));
        var request = Request.Get("/policy/a").Bearer(_token);

        Assert.Equal(200, (await _fixture.Service.Check(request.From("192.0.2.7"))).Status);
        Assert.Equal((403, 1), ((await _fixture.Service.Check(request.From("198.51.100.7"))).Status, Calls));
    }

    [Theory]
    [InlineData("GET /simple/a", "GET /prod/simple/a")]
    [InlineData("GET /simple/a", "GET /twin")]
    [InlineData("GET /split/a", "POST /split/b")]
    [InlineData("GET /uncached", "GET /uncached")]
    [InlineData("GET /sourceless", "GET /sourceless")]
    [InlineData("GET /pair?a=1,2&b=3", "GET /pair?a=1&b=2,3")]
    [InlineData("GET /pair?a=45&b=", "GET /pair?a=4&b=5")]
    [InlineData("GET /pair?a=6%007&b=8", "GET /pair?a=6&b=7%008")]
    [InlineData("GET /pair?a=x&b=y", "GET /pair?a=X&b=y")]
    public async Task AllowForOne_IsNotReusedForTheOther(string first, string second)
    {
        Assert.Equal((200, "allowed"), (await Check(first)).Outcome);
        _fixture.Stub.Reply(Answers.No);

        Assert.Equal((403, "authorizer_denied"), (await Check(second)).Outcome);
    }

    [Theory]
    [InlineData("*")]
    [InlineData("%2A")]
    [InlineData("%3F")]
    public async Task WildcardInAPath_NeverWidensACachedPolicy(string segment)
    {
        _fixture.Stub.Handler = (call, response) => StubServer.Send(response, Answers.Allow((string)call.Json["routeArn"]!));
        Assert.Equal(200, (await Check($"GET /policy/{segment}")).Status);
        _fixture.Stub.Reply(Answers.Deny());

        Assert.Equal((403, "policy_denied"), (await Check("GET /policy/x")).Outcome);
    }

    // A variable with no value stands for its default, so each of these would come to name `/policy/x`.
    [Theory]
    [InlineData("${aws:username,'x'}")]
    [InlineData("%24%7Baws:username,'x'%7D")]
    public async Task PolicyVariableInAPath_NeverWidensACachedPolicy(string segment)
    {
        _fixture.Stub.Handler = (call, response) => StubServer.Send(response, Answers.Allow((string)call.Json["routeArn"]!));
        await Check($"GET /policy/{segment}");
        Assert.Equal(1, Calls);
        _fixture.Stub.Reply(Answers.Deny());

        Assert.Equal((403, "policy_denied"), (await Check("GET /policy/x")).Outcome);
    }

    [Fact]
    public async Task RepeatedIdentitySource_Is401_WithNoCall()
    {
        Assert.Equal((401, "repeated_identity"), (await Check("GET /pair?a=1&a=2&b=3")).Outcome);
        Assert.Equal(0, Calls);
    }

    [Fact]
    public async Task LongTokensThatDifferOnlyAtTheEnd_AreTwoIdentities()
    {
        var start = _token + new string('x', 20_000);
        await _fixture.Service.Check("GET /simple/a", $"{start}1");
        _fixture.Stub.Reply(Answers.No);

        Assert.Equal(403, (await _fixture.Service.Check("GET /simple/a", $"{start}2")).Status);
    }

    [Fact]
    public async Task Answer_EndsWithItsTtl_HoweverOftenItIsUsed()
    {
        Assert.Equal(200, (await Check("GET /brief")).Status);
        _fixture.Stub.Reply(Answers.No);

        await Wait.Until(async () => (await Check("GET /brief")).Status == 403, "the cached allow to end");

        Assert.Equal(2, Calls);
    }

    private Task<Answer> Check(string line) => _fixture.Service.Check(line, _token);

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            stages: {$default: {}, prod: {} }
            authorizers:
              simple: { {{Simple}}, identitySource: $request.header.Authorization}
              twin: { {{Simple}}, identitySource: $request.header.Authorization}
              split: { {{Simple}}, identitySource: [$request.header.Authorization, $context.routeKey]}
              pair: { {{Simple}}, identitySource: [$request.querystring.a, $request.querystring.b]}
              uncached: { {{Simple}}, identitySource: $request.header.Authorization, resultTtl: 0}
              brief: { {{Simple}}, identitySource: $request.header.Authorization, resultTtl: 1s}
              sourceless: { {{Simple}} }
              policy: {type: lambda, url: "{{Stub.Url}}", identitySource: $request.header.Authorization}
            routes:
              GET /simple/a: {authorizer: simple}
              POST /simple/b: {authorizer: simple, headers: {x-user: $context.authorizer.user} }
              GET /twin: {authorizer: twin}
              GET /split/a: {authorizer: split}
              POST /split/b: {authorizer: split}
              GET /pair: {authorizer: pair}
              GET /uncached: {authorizer: uncached}
              GET /brief: {authorizer: brief}
              GET /sourceless: {authorizer: sourceless}
              ANY /policy/{proxy+}: {authorizer: policy}
            """;

        private string Simple => $"type: lambda, url: \"{Stub.Url}\", simpleResponses: true";
    }
}

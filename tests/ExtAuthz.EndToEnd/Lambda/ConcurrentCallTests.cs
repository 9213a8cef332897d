using Grpc.Core;

namespace ExtAuthz.EndToEnd.Lambda;

public sealed class ConcurrentCallTests : IClassFixture<ConcurrentCallTests.Fixture>
{
    private readonly Service _service;
    private readonly StubServer _function;

    public ConcurrentCallTests(Fixture fixture)
    {
        (_service, _function) = (fixture.Service, fixture.Stub);
        _function.Forget();
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(3000)]
    public Task SimultaneousFirstRequests_WithOneToken_MakeOneCall(int count) => Wait.Until(
        async () =>
        {
            _function.Forget();
            var (release, token, before) = (_function.Hold(Answers.Yes), Answers.NewToken(), await Misses());

            var checks = await StartChecks("shared", count, () => token);
            release.SetResult();

            Assert.Equal([(200, "allowed")], (await Task.WhenAll(checks)).Select(answer => answer.Outcome).Distinct());
            Assert.Single(_function.Requests);
            return await Misses() - before == count;
        },
        "a round in which no check came late enough to find the answer cached");

    [Fact]
    public async Task SharedCall_StillJudgesEachRequestByItsOwnArn()
    {
        var release = _function.Hold(Answers.Allow("arn:aws:execute-api:*:*:*/GET/policy"));
        var token = Answers.NewToken();

        var reads = await StartChecks("policy", 1, () => token);
        var writes = await StartChecks("policy", 1, () => token, "PUT");
        release.SetResult();

        Assert.Equal((200, 403, 1), ((await reads[0]).Status, (await writes[0]).Status, _function.Requests.Count));
    }

    [Fact]
    public async Task WithoutACache_NoCallIsShared()
    {
        var release = _function.Hold(Answers.Yes);
        var token = Answers.NewToken();

        var checks = Enumerable.Range(0, 5).Select(_ => _service.Check("GET /uncached", token)).ToList();
        await _function.WaitForRequests(5);
        release.SetResult();

        Assert.All(await Task.WhenAll(checks), answer => Assert.True(answer.Allowed));
    }

    [Fact]
    public async Task FirstCallerHangingUp_FailsNoOther()
    {
        var release = _function.Hold(Answers.Yes);
        var token = Answers.NewToken();
        var request = Request.Get("/shared").Bearer(token);
        using var hangUp = new CancellationTokenSource();
        var first = _service.Check(request, cancel: hangUp.Token);
        await _function.WaitForRequests(1);
        var others = await StartChecks("shared", 10, () => token);

        await hangUp.CancelAsync();
        await Assert.ThrowsAsync<RpcException>(() => first);
        Assert.Equal("cancelled", (await _service.WaitForDecision(request))["reason"]);
        release.SetResult();

        Assert.All(await Task.WhenAll(others), answer => Assert.Equal((200, "allowed"), answer.Outcome));
        Assert.Single(_function.Requests);
    }

    [Theory]
    [InlineData("narrow", 3)]
    [InlineData("emulator", 1)]
    public async Task CallsInFlight_AreBounded_AndOtherRoutesGoOn(string name, int bound)
    {
        var release = _function.Hold(Answers.Yes);
        var hold = _function.Handler;
        _function.Handler = (call, response) => call.Target == "/quick" ? StubServer.Send(response, Answers.Yes) : hold(call, response);

        var checks = await StartChecks(name, 20, Answers.NewToken);
        await _function.WaitForRequests(bound);

        Assert.True((await _service.Check("GET /quick")).Allowed);
        Assert.Equal(bound, _function.Requests.Count(call => call.Target != "/quick"));
        release.SetResult();
        Assert.All(await Task.WhenAll(checks), answer => Assert.Equal((200, "allowed"), answer.Outcome));
    }

    [Fact]
    public async Task QueuedCalls_FailAtTheirTimeout_AndFreeTheirPlaces()
    {
        _function.Hang();

        var answers = await Task.WhenAll(Enumerable.Range(0, 10).Select(_ => _service.Check("GET /hasty")));

        Assert.All(answers, answer => Assert.Equal((500, "authorizer_failed"), answer.Outcome));
        _function.Reply(Answers.Yes);
        await Wait.Until(async () => (await _service.Check("GET /hasty")).Allowed, "a call to get through");
    }

    [Fact]
    public async Task CallWhoseDeadlineComesFirst_GetsADenial_NotAGrpcError()
    {
        _function.Hang();

        // The service keeps only a moment in hand, which a busy machine may overrun. One answer in time shows that it does.
        await Wait.Until(
            async () =>
            {
                try
                {
                    var answer = await _service.Check(Request.Get("/shared").Bearer(Answers.NewToken()), TimeSpan.FromSeconds(2));
                    Assert.InRange(answer.Status, 500, 503);
                    return true;
                }
                catch (RpcException)
                {
                    return false;
                }
            },
            "an answer before the deadline");
    }

    // As many quick checks follow them, so that they are very likely all inside the service when this returns.
    private async Task<List<Task<Answer>>> StartChecks(string name, int count, Func<string> token, string method = "GET")
    {
        var checks = Enumerable.Range(0, count).Select(_ => _service.Check($"{method} /{name}", token())).ToList();
        await Task.WhenAll(Enumerable.Range(0, count).Select(_ => _service.Check("GET /open")));
        return checks;
    }

    private async Task<double> Misses() =>
        (await _service.ReadMetrics()).Sum("extauthz_cache_lookups_total", "authorizer=shared", "result=miss");

    public sealed class Fixture : ServiceFixture
    {
        private const string Patient = "type: lambda, identitySource: $request.header.Authorization, timeout: 60s";

        internal override string Config => $$"""
            authorizers:
              shared: { {{Patient}}, simpleResponses: true, url: "{{Stub.Url}}"}
              policy: { {{Patient}}, url: "{{Stub.Url}}"}
              uncached: { {{Patient}}, simpleResponses: true, url: "{{Stub.Url}}", resultTtl: 0}
              narrow: { {{Patient}}, simpleResponses: true, url: "{{Stub.Url}}/narrow", maxConcurrency: 3}
              emulator: { {{Patient}}, simpleResponses: true, url: "{{Stub.Url}}/2015-03-31/functions/function/invocations"}
              quick: {type: lambda, simpleResponses: true, url: "{{Stub.Url}}/quick"}
              hasty: {type: lambda, simpleResponses: true, url: "{{Stub.Url}}/hasty", maxConcurrency: 1, timeout: 500ms, drainTimeout: 1s}
            routes:
              GET /shared: {authorizer: shared}
              ANY /policy: {authorizer: policy}
              GET /uncached: {authorizer: uncached}
              GET /narrow: {authorizer: narrow}
              GET /emulator: {authorizer: emulator}
              GET /quick: {authorizer: quick}
              GET /hasty: {authorizer: hasty}
              GET /open: {authorizer: none}
            """;
    }
}

namespace ExtAuthz.EndToEnd.Faults;

[Slow]
public sealed class FunctionFaultTests
{
    [Fact]
    public async Task Broken_Gives500AndKeepsCachedAnswers_ThenRecovers()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var function = await StubServer.Start();
        function.Reply(new { isAuthorized = true });
        using var links = new FaultyLinks(function.Url);
        var bystanders = new Bystanders(issuer);

        // Few slots, so that calls queue, and a slot that a fault kept for good would stop the recovery.
        const string Settings =
            "simpleResponses: true, identitySource: $request.header.Authorization, timeout: 2s, drainTimeout: 1s, maxConcurrency: 2";
        await using var service = await Service.Start(
            links.Config(bystanders, url => $$"""{type: lambda, url: "{{url}}", {{Settings}}}"""));

        await links.AssertOnlyNewCallersFail(service, bystanders, (500, "authorizer_failed"));
    }
}

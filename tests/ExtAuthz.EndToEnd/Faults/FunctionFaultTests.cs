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
        await links.WaitUntilAllowed(service, "regular-1");
        await using var others = await bystanders.Start(service);

        links.Break();
        await using (var load = new Load(service))
        {
            foreach (var fault in links.Faults)
            {
                var request = Request.Get($"/{fault}");
                load.Add(() => request.Bearer("regular-1"), (200, "allowed"));
                load.Add(() => request.Bearer("newcomer-1"), (500, "authorizer_failed"));
                load.Add(() => request.Bearer($"{Guid.NewGuid()}"), (500, "authorizer_failed"));
                load.Add(() => request.Bearer($"{Guid.NewGuid()}"), (500, "authorizer_failed"));
            }

            await load.WaitForAnswers(2);
            await load.Until(() => Task.FromResult(links.AllWereHit), "a call through each link");
        }

        Assert.False(links.HugeBodyWasSwallowed);
        links.Mend();
        await links.WaitUntilAllowed(service, "newcomer-1");
    }
}

namespace ExtAuthz.EndToEnd.Faults;

[Slow]
public sealed class IssuerFaultTests
{
    [Fact]
    public async Task BrokenFromTheStart_Gives503_ThenRecovers()
    {
        await using var issuer = await LocalIssuer.Start();
        using var links = new FaultyLinks(issuer.Url);
        var bystanders = new Bystanders(issuer);
        var token = issuer.Mint();
        links.Break();
        await using var service = await Service.Start(Config(links, issuer, bystanders), new() { WaitUntilReady = false });
        await using var others = await bystanders.Start(service);

        await using (var load = new Load(service))
        {
            foreach (var fault in links.Faults)
            {
                load.Add(() => Request.Get($"/{fault}").Bearer(token), (503, "keys_unavailable"));
            }

            await WaitForEveryFetchToFail(service, links, load);
        }

        links.Mend();
        await links.WaitUntilAllowed(service, token);
    }

    [Fact]
    public async Task BrokenLater_KeepsTheKnownKeysAndTrustsNoOthers_ThenRecovers()
    {
        await using var issuer = await LocalIssuer.Start();
        using var links = new FaultyLinks(issuer.Url);
        var bystanders = new Bystanders(issuer);
        await using var service = await Service.Start(Config(links, issuer, bystanders));
        await links.WaitUntilAllowed(service, issuer.Mint());
        await using var others = await bystanders.Start(service);
        var (known, forged) = (issuer.Keys[0], Bystanders.Forge(issuer));

        links.Break();
        var ofNewKey = issuer.Mint(key: issuer.Rotate());
        await using (var load = new Load(service))
        {
            // Each has one caller for all the routes, to spare the machine. A new token is never in the cache.
            var turn = 0;
            Request Next() => Request.Get($"/{links.Faults.ElementAt(Interlocked.Increment(ref turn) % links.Faults.Count())}");
            load.Add(() => Next().Bearer(issuer.Mint(key: known)), (200, "allowed"));
            load.Add(() => Next().Bearer(forged), (401, "bad_signature"));
            foreach (var fault in links.Faults)
            {
                load.Add(() => Request.Get($"/{fault}").Bearer(ofNewKey), (401, "unknown_key"), (503, "keys_unavailable"));
            }

            await WaitForEveryFetchToFail(service, links, load);
        }

        foreach (var fault in links.Faults)
        {
            Assert.Equal((200, "allowed"), (await service.Check($"GET /{fault}", issuer.Mint(key: known))).Outcome);
        }

        links.Mend();
        await links.WaitUntilAllowed(service, ofNewKey);
    }

    private static string Config(FaultyLinks links, LocalIssuer issuer, Bystanders bystanders) => links.Config(
        bystanders, url => $$"""{type: jwt, issuer: "{{issuer.Url}}", audience: api, jwksUri: "{{url}}/.well-known/jwks.json"}""");

    private static async Task WaitForEveryFetchToFail(Service service, FaultyLinks links, Load load)
    {
        await load.Until(() => Task.FromResult(links.AllWereHit), "a fetch through each link");
        await service.WaitForEvent("keys_failed", links.Faults.Count());
        await load.WaitForAnswers(2);
        Assert.False(links.HugeBodyWasSwallowed);
    }
}

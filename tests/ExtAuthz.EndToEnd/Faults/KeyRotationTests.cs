namespace ExtAuthz.EndToEnd.Faults;

[Slow]
public sealed class KeyRotationTests
{
    private const int RefetchSeconds = 10;

    [Fact]
    public async Task KeysRotateUnderLoad_NoGoodTokenIsRefused()
    {
        await using var issuer = await LocalIssuer.Start();
        var retired = issuer.Keys[0];
        var kept = issuer.Rotate();
        var bystanders = new Bystanders(issuer);
        await using var service = await Service.Start($"""
            authorizers:
              {bystanders.Authorizer}
            routes:
              {Bystanders.Routes}
            """);
        await service.WaitForEvent("keys_loaded");
        var ofRetiredKey = issuer.Mint(key: retired);
        Assert.Equal((200, "allowed"), (await service.Check("GET /bystander", ofRetiredKey)).Outcome);

        await using var load = await bystanders.Start(service);
        load.Add(() => Request.Get("/bystander").Bearer(issuer.Mint(key: kept)), (200, "allowed"));
        load.Add(() => Request.Get("/bystander").Bearer(issuer.Mint()), (200, "allowed"));
        await load.Until(
            async () => (await service.ReadMetrics()).Sum("extauthz_keys_age_seconds") > RefetchSeconds, "a refetch to be allowed");
        var fetches = issuer.KeyFetches;

        // The worst order: the issuer signs with a key in the moment that it publishes it, and a crowd brings such tokens at once.
        issuer.Keys = [kept, new SigningKey("ES256")];
        var crowd = Enumerable.Range(0, 200).Select(_ => issuer.Mint()).ToList();
        var answers = await Task.WhenAll(crowd.Select(token => service.Check("GET /bystander", token)));
        await load.WaitForAnswers(10);

        Assert.All(answers, answer => Assert.Equal((200, "allowed"), answer.Outcome));
        Assert.Equal(fetches + 1, issuer.KeyFetches);
        Assert.Equal((401, "unknown_key"), (await service.Check("GET /bystander", ofRetiredKey)).Outcome);
    }
}

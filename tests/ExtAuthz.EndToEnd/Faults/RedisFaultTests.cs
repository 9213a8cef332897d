namespace ExtAuthz.EndToEnd.Faults;

[Slow]
public sealed class RedisFaultTests
{
    [Fact]
    public async Task Broken_StillCountsAndAnswers_ThenSharesAgain()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var redis = await RedisServer.Start();
        using var link = FaultyLink.ToRedis(redis);
        var bystanders = new Bystanders(issuer);
        await using var service = await Service.Start(
            $$$"""
            authorizers:
              {{{bystanders.Authorizer}}}
            usagePlans:
              large: {throttle: {rate: 10000}}
              spent: {quota: {limit: 1, period: month}}
            apiKeys:
              large: {value: large-key-0123456789abcdef, usagePlan: large}
              spent: {value: spent-key-0123456789abcdef, usagePlan: spent}
            routes:
              {{{Bystanders.Routes}}}
              GET /metered: {authorizer: none, apiKeyRequired: true}
            """,
            new() { Arguments = ["--redis", link.Address] });
        await service.WaitForEvent("redis_up");
        Assert.Equal((200, "allowed"), (await service.Check(WithKey("spent"))).Outcome);

        await using var load = await bystanders.Start(service);
        load.Add(() => WithKey("large"), (200, "allowed"));
        load.Add(() => WithKey("spent"), (429, "quota_exceeded"));
        load.Add(() => WithKey("wrong"), (403, "bad_api_key"));
        async Task<bool> IsUp() => (await service.ReadMetrics()).Sum("extauthz_redis_up") == 1;
        foreach (var fault in Enum.GetValues<Fault>())
        {
            link.Break(fault);
            await load.Until(async () => link.WasHit && !await IsUp(), $"{fault} to be noticed");
            await load.WaitForAnswers(10);

            link.Mend();
            await load.Until(IsUp, $"recovery from {fault}");
            await load.WaitForAnswers(5);
        }

        Assert.False(link.HugeBodyWasSwallowed);
    }

    private static Request WithKey(string name) => Request.Get("/metered").Header("x-api-key", $"{name}-key-0123456789abcdef");
}

using System.Diagnostics;

namespace ExtAuthz.EndToEnd.Faults;

[Slow]
public sealed class FloodTests
{
    private const int Megabyte = 1_000_000;

    [Fact]
    public async Task InvalidTokens_NeitherEvictGoodOnesNorGrowMemory()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var service = await Service.Start(
            $$"""
            authorizers:
              users: {type: jwt, issuer: "{{issuer.Url}}", audience: api}
            routes:
              GET /books: {authorizer: users}
            """,
            new()
            {
                Observed = false,
                Arguments = ["--log-decisions", "none"],

                // By default the young generation is as large as the processor's cache, and filling it would look like growth.
                Environment = { ["DOTNET_GCgen0size"] = "400000" },
            });
        await service.WaitForEvent("keys_loaded");
        var good = Enumerable.Range(0, 100).Select(_ => issuer.Mint()).ToList();
        Assert.Equal(0, await CacheHits(service, good));

        await Flood(service, issuer, 40 * Megabyte);
        var before = Memory(service);
        await Flood(service, issuer, 160 * Megabyte);

        Assert.InRange(Memory(service) - before, long.MinValue, 24 * Megabyte);
        Assert.Equal(good.Count, await CacheHits(service, good));
    }

    private static long Memory(Service service)
    {
        using var process = Process.GetProcessById(service.Process.Id);
        return process.WorkingSet64;
    }

    private static async Task<double> CacheHits(Service service, List<string> tokens)
    {
        async Task<double> Hits() => (await service.ReadMetrics()).Sum("extauthz_cache_lookups_total", "result=hit");
        var before = await Hits();
        foreach (var token in tokens)
        {
            Assert.Equal((200, "allowed"), (await service.Check("GET /books", token)).Outcome);
        }

        return await Hits() - before;
    }

    // Large tokens, no two alike, so that a few thousand would fill any cache that kept them.
    private static async Task Flood(Service service, LocalIssuer issuer, int bytes)
    {
        var padding = new string('x', 18_000);
        var (stranger, impostor) = (new SigningKey("ES256"), new SigningKey("RS256", issuer.Keys[0].Id));
        string Sign(SigningKey key, string audience = "api", long expiry = 4_000_000_000) =>
            key.Sign($$"""{"iss":"{{issuer.Url}}","aud":"{{audience}}","exp":{{expiry}},"jti":"{{Guid.NewGuid()}}","pad":"{{padding}}"}""");
        (Func<string> Token, string Reason)[] kinds =
        [
            (() => $"{Guid.NewGuid()}{padding}", "malformed_token"),
            (() => Sign(stranger), "unknown_key"),
            (() => Sign(impostor), "bad_signature"),
            (() => Sign(issuer.Keys[0], audience: "other"), "wrong_audience"),
            (() => Sign(issuer.Keys[0], expiry: 1_000_000_000), "expired"),
        ];

        // A client of its own, since the service's would keep every token for the leak check.
        using var client = new CheckClient(service.Listen);
        var count = bytes / (padding.Length * 4 / 3);
        await Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = 8 }, async (i, cancel) =>
        {
            var (token, reason) = kinds[i % kinds.Length];
            var answer = await client.Check(Request.Get("/books").Bearer(token()).ToCheck(), [], cancel: cancel);
            Assert.Equal((401, reason), answer.Outcome);
        });
    }
}

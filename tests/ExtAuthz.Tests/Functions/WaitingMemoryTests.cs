namespace ExtAuthz.Tests.Functions;

public sealed class WaitingMemoryTests
{
    [Fact]
    public async Task LargeChecks_WaitOnlyWithinTheLimit_AndSmallOnesAreUnaffected()
    {
        using var function = new StubServer();
        using var api = new TestApi($$"""
            authorizers:
              a: {type: lambda, simpleResponses: true, url: "{{function.Url}}", identitySource: $request.header.a}
            routes:
              POST /a: {authorizer: a}
            """);
        var body = new byte[10_000_000];

        // The second round shows that the first gave its memory back.
        foreach (var header in new[] { "a: first", "a: second" })
        {
            var answer = function.Hold("/", """{"isAuthorized":true}""");
            var small = TestApi.RequestOf("POST /a", header);
            var large = small with { Body = body };
            var waiting = Enumerable.Range(0, 6).Select(_ => api.DecideAsync(large)).ToList();

            var denied = api.Decide(large);
            waiting.Add(api.DecideAsync(small));
            answer();

            Assert.Equal("500 authorizer_failed", denied.Verdict());
            Assert.Contains("64 MB", denied.Detail);
            Assert.All(await Task.WhenAll(waiting), check => Assert.Equal("allowed", check.Verdict()));
        }
    }
}

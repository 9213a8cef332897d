using System.Diagnostics;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.EndToEnd.Tokens;

/// <summary>Each test has an issuer of its own in one service, so that they wait out the 10 s between fetches together.</summary>
public sealed class KeyRotationTests(KeyRotationTests.Fixture fixture) : IClassFixture<KeyRotationTests.Fixture>
{
    private static readonly Dictionary<string, RequestDelegate> Broken = new()
    {
        ["down"] = http => StubServer.Send(http.Response, "{}", 500),
        ["html"] = http => http.Response.WriteAsync("<html>Sign in</html>"),
        ["empty"] = http => http.Response.WriteAsync("""{"keys": []}"""),
        ["wrong-types"] = http => http.Response.WriteAsync("""{"keys": [null, 7, {"kty": "RSA", "kid": 1, "n": "!", "e": []}]}"""),
        ["huge"] = http => http.Response.WriteAsync($$"""{"keys": [{{new SigningKey().PublicJwk()}}]{{new string(' ', 2_000_000)}} }"""),
    };

    public static TheoryData<string> Faults => [.. Broken.Keys];

    [Fact]
    public async Task NewKey_IsAcceptedByTheVeryRequestThatFetchesIt()
    {
        var issuer = fixture.Issuers["rotates"];
        var old = issuer.Mint();
        issuer.Rotate("ES256");

        Assert.Equal((200, "allowed"), (await CheckUntilAFetch("rotates", issuer.Mint())).Outcome);
        Assert.Equal((200, "allowed"), (await Check("rotates", old)).Outcome);
    }

    [Fact]
    public async Task WithdrawnKey_StopsWorking_ForACachedTokenToo()
    {
        var issuer = fixture.Issuers["withdraws"];
        var old = issuer.Mint();
        Assert.Equal((200, "allowed"), (await Check("withdraws", old)).Outcome);

        issuer.Keys = [new SigningKey()];
        await CheckUntilAFetch("withdraws", issuer.Mint());

        Assert.Equal((401, "unknown_key"), (await Check("withdraws", old)).Outcome);
    }

    [Fact]
    public async Task KeyReplacedUnderItsOldId_StopsWorking_ForACachedTokenToo()
    {
        var issuer = fixture.Issuers["replaces"];
        var old = issuer.Mint();
        Assert.Equal((200, "allowed"), (await Check("replaces", old)).Outcome);

        issuer.Keys = [new SigningKey(id: issuer.Keys[0].Id), new SigningKey()];
        await CheckUntilAFetch("replaces", issuer.Mint());

        Assert.Equal((401, "bad_signature"), (await Check("replaces", old)).Outcome);
        Assert.Equal((200, "allowed"), (await Check("replaces", issuer.Mint(key: issuer.Keys[0]))).Outcome);
    }

    [Fact]
    public async Task ManyUnknownKeyIds_CostTheIssuerOneCallInTenSeconds()
    {
        var issuer = fixture.Issuers["busy"];
        await CheckUntilAFetch("busy", issuer.Mint(key: new SigningKey("ES256")));
        var tokens = Enumerable.Range(0, 200).Select(_ => issuer.Mint(key: new SigningKey("ES256"))).ToList();
        var (before, clock) = (issuer.KeyFetches, Stopwatch.StartNew());

        var answers = await Task.WhenAll(tokens.Select(token => Check("busy", token)));

        Assert.All(answers, answer => Assert.Equal((401, "unknown_key"), answer.Outcome));
        Assert.InRange(issuer.KeyFetches - before, 0, 1 + (int)(clock.Elapsed.TotalSeconds / 10));
    }

    [Theory]
    [Slow]
    [MemberData(nameof(Faults))]
    public async Task BrokenKeySet_LeavesTheKnownKeysInPlace(string fault)
    {
        var issuer = fixture.Issuers[fault];
        issuer.JwksOverride = Broken[fault];

        var stranger = await CheckUntilAFetch(fault, issuer.Mint(key: new SigningKey("ES256")));

        Assert.False(stranger.Allowed);
        Assert.Equal((200, "allowed"), (await Check(fault, issuer.Mint())).Outcome);
    }

    [Fact]
    [Slow]
    public async Task IssuerThatIsBrokenAtTheStart_Gives503_AndRecoversByItself()
    {
        var issuer = fixture.Issuers["late"];
        var token = issuer.Mint();
        var refused = await Check("late", token);
        Assert.Equal((503, "keys_unavailable", """{"message":"Service Unavailable"}"""), (refused.Status, refused.Reason, refused.Body));

        issuer.JwksOverride = null;

        await Wait.Until(async () => (await Check("late", token)).Allowed, "the issuer's keys");
    }

    [Fact]
    public async Task KeyOfAnotherIssuer_ProvesNothing()
    {
        var (left, right) = (fixture.Issuers["left"], fixture.Issuers["right"]);

        Assert.Equal((200, "allowed"), (await Check("both", right.Mint())).Outcome);
        Assert.Equal((401, "unknown_key"), (await Check("both", left.Mint(key: right.Keys[0]))).Outcome);
    }

    private Task<Answer> Check(string name, string token) => fixture.Service.Check($"GET /{name}", token);

    private async Task<Answer> CheckUntilAFetch(string name, string token)
    {
        var before = fixture.Issuers[name].KeyFetches;
        Answer last = null!;
        await Wait.Until(
            async () =>
            {
                last = await Check(name, token);
                return fixture.Issuers[name].KeyFetches > before;
            },
            $"a fetch from the issuer {name}");
        return last;
    }

    public sealed class Fixture : IAsyncLifetime
    {
        internal Dictionary<string, LocalIssuer> Issuers { get; } = [];

        internal Service Service { get; private set; } = null!;

        public async ValueTask InitializeAsync()
        {
            foreach (var name in Broken.Keys.Concat(["rotates", "withdraws", "replaces", "busy", "late", "left", "right"]))
            {
                Issuers[name] = await LocalIssuer.Start();
            }

            Issuers["late"].JwksOverride = Broken["html"];
            var urls = Issuers.ToDictionary(issuer => issuer.Key, issuer => $"\"{issuer.Value.Url}\"");
            urls["both"] = $"[{urls["left"]}, {urls["right"]}]";
            Service = await Service.Start($$"""
                authorizers: { {{string.Join(", ", urls.Select(url => $"{url.Key}: {{type: jwt, issuer: {url.Value}, audience: api}}"))}} }
                routes: { {{string.Join(", ", urls.Keys.Select(name => $"GET /{name}: {{authorizer: {name}}}"))}} }
                """);
        }

        public async ValueTask DisposeAsync()
        {
            await (Service?.DisposeAsync() ?? ValueTask.CompletedTask);
            await Task.WhenAll(Issuers.Values.Select(issuer => issuer.DisposeAsync().AsTask()));
        }
    }
}

namespace ExtAuthz.Tests.Keys;

public sealed class FetchedKeysTests : IDisposable
{
    private const string Path = "/jwks";

    private static readonly string Old = Tokens.Bearer();
    private static readonly string New = Tokens.Bearer(key: TestKey.Other);

    private readonly StubServer _issuer = new();
    private readonly TestApi _api;

    public FetchedKeysTests()
    {
        Publish(TestKey.Rsa);
        _api = new TestApi(Configs.Closed.Replace("jwksFile: '${env:JWKS}'", $"jwksUri: '{_issuer.Url}{Path}'") + Configs.Routes("GET /"));
    }

    public static TheoryData<int, string> BadAnswers => new()
    {
        { 500, TestKey.Jwks(TestKey.Other.Jwk()) },
        { 200, "" },
        { 200, "{}" },
        { 200, """{"keys":[]}""" },
        { 200, "<html>" },
        { 200, TestKey.Jwks(TestKey.Other.Jwk()).PadRight(1_000_001) },
        { 200, TestKey.Jwks(Enumerable.Repeat(TestKey.Other.Jwk(), 1001)) },
    };

    [Fact]
    public async Task Refresh_EveryTenMinutes_WithdrawsAKeyFromCachedTokensToo()
    {
        Assert.Equal("allowed", await GetAsync(Old));
        Publish(TestKey.Other);
        _api.Advance(599);
        Assert.Equal(("allowed", 1), (_api.Decide("GET /", Old).Verdict(), _issuer.Calls(Path)));

        await BackgroundFetchAsync(1);

        Assert.Equal(("401 unknown_key", "allowed"), (_api.Decide("GET /", Old).Verdict(), _api.Decide("GET /", New).Verdict()));
    }

    [Fact]
    public async Task Refresh_KeepsCachedTokens_UnlessTheirIdNowNamesAnotherKey()
    {
        await GetAsync(Old);
        Publish(TestKey.Other, TestKey.Rsa);
        await BackgroundFetchAsync(600);
        Assert.True(_api.Decide("GET /", Old).CacheHit);

        Publish(TestKey.Other with { Id = TestKey.Rsa.Id });
        await BackgroundFetchAsync(600);

        Assert.Equal("401 bad_signature", await GetAsync(Old));
    }

    [Fact]
    public async Task NewKey_IsFetchedWithinTheRequest_OnceTheLastTryIsTenSecondsOld()
    {
        await _api.Builder.FetchKeysAsync();
        var release = _issuer.Hold(Path, TestKey.Jwks(TestKey.Rsa.Jwk(), TestKey.Other.Jwk()));
        _api.Advance(9.999);
        Assert.Equal("401 unknown_key", await GetAsync(New));

        _api.Advance(0.001);
        var waiting = Enumerable.Range(0, 50).Select(_ => GetAsync(New)).ToList();
        Assert.Equal("allowed", _api.Decide("GET /", Old).Verdict());
        release();

        Assert.All(await Task.WhenAll(waiting), verdict => Assert.Equal("allowed", verdict));
        Assert.Equal(2, _issuer.Calls(Path));
    }

    [Theory]
    [InlineData(200)]
    [InlineData(500)]
    public async Task FloodOfMadeUpIds_CostsTheIssuerOneCallInTenSeconds(int status)
    {
        await _api.Builder.FetchKeysAsync();
        _issuer.Answer(Path, TestKey.Jwks(TestKey.Rsa.Jwk()), status);
        for (var second = 1; second <= 35; second++)
        {
            _api.Advance(1);
            var flood = Enumerable.Range(0, 8).Select(i => GetAsync(Tokens.Bearer(key: TestKey.P256 with { Id = $"{second}-{i}" })));

            Assert.All(await Task.WhenAll(flood), verdict => Assert.Equal("401 unknown_key", verdict));
            Assert.Equal(1 + (second / 10), _issuer.Calls(Path));
        }
    }

    [Theory]
    [MemberData(nameof(BadAnswers), DisableDiscoveryEnumeration = true)]
    public async Task BadAnswer_LeavesTheKeysAsTheyWere(int status, string body)
    {
        await _api.Builder.FetchKeysAsync();
        _issuer.Answer(Path, body, status);
        await BackgroundFetchAsync(600);

        Assert.Equal(("allowed", "401 unknown_key"), (await GetAsync(Old), await GetAsync(New)));
    }

    [Fact]
    public async Task Outage_IsBorneFor24Hours_AndEndsUnaided()
    {
        await GetAsync(Old);
        _issuer.Answer(Path, "", 503);
        await BackgroundFetchAsync(86_400);
        Assert.Equal("allowed", await GetAsync(Old));

        _api.Advance(1);
        var refused = await _api.DecideAsync("GET /", Old);
        Assert.Equal(("503 keys_unavailable", """{"message":"Service Unavailable"}"""), (refused.Verdict(), refused.Body()));
        Assert.Contains("answered 503", refused.Detail);

        Publish(TestKey.Rsa);
        await BackgroundFetchAsync(9);
        Assert.Equal("allowed", _api.Decide("GET /", Old).Verdict());
    }

    [Fact]
    public async Task FirstFetch_ThatHangs_EndsAfterFiveSeconds()
    {
        _issuer.Hold(Path, "");
        var (ready, check) = (_api.Builder.FetchKeysAsync(), GetAsync(Old));
        await Wait.Until(() => _issuer.Calls(Path) == 1);
        Assert.False(ready.IsCompleted);

        _api.Advance(5);
        await ready.WaitAsync(Wait.Limit);

        Assert.Equal("503 keys_unavailable", await check);
    }

    [Fact]
    public async Task Token_ThatExpiresWhileItsKeyIsFetched_IsRefused()
    {
        var release = _issuer.Hold(Path, TestKey.Jwks(TestKey.Rsa.Jwk()));
        var check = GetAsync(Tokens.Bearer($"{{'exp': {Tokens.Now + 1}}}"));
        _api.Advance(2);
        release();

        Assert.Equal("401 expired", await check);
    }

    [Fact]
    public async Task FirstFetch_ThatTimesOut_IsRetriedWithinASecond()
    {
        _issuer.Hold(Path, "");
        var ready = _api.Builder.FetchKeysAsync();
        await Wait.Until(() => _issuer.Calls(Path) == 1);
        _api.Advance(5);
        await ready.WaitAsync(Wait.Limit);
        Publish(TestKey.Rsa);

        _api.Advance(0.5);

        Assert.Equal("allowed", await GetAsync(Old));
    }

    [Fact]
    public async Task Retries_WithoutKeys_BackOffToTenSeconds_WhateverTheTraffic()
    {
        _issuer.Answer(Path, "", 503);
        await _api.Builder.FetchKeysAsync();
        var calls = 1;
        foreach (var delay in new[] { 0.5, 1, 2, 4, 8, 10, 10 })
        {
            _api.Advance(delay - 0.25);
            Assert.Equal(("503 keys_unavailable", calls), (await GetAsync(Old), _issuer.Calls(Path)));

            _api.Advance(0.25);
            calls++;
            Assert.Equal(("503 keys_unavailable", calls), (await GetAsync(Old), _issuer.Calls(Path)));
        }
    }

    [Fact]
    public async Task Fetch_AcceptsTheRegisteredMediaType_AndFollowsARedirect()
    {
        using var cdn = new StubServer();
        cdn.Answer("/moved", TestKey.Jwks(TestKey.Rsa.Jwk()));
        _issuer.Answer(Path, "", 302, $"location: {cdn.Url}/moved\r\n");

        Assert.Equal("allowed", await GetAsync(Old));
        Assert.Contains("application/jwk-set+json, application/json", cdn.LastHead);
    }

    public void Dispose()
    {
        _api.Dispose();
        _issuer.Dispose();
    }

    private void Publish(params TestKey[] keys) => _issuer.Answer(Path, TestKey.Jwks(keys.Select(key => key.Jwk())));

    private async Task<string> GetAsync(string token) => (await _api.DecideAsync("GET /", token)).Verdict();

    // Moves the clock, sees the issuer called with no check to prompt it, and joins that fetch.
    private async Task BackgroundFetchAsync(double seconds)
    {
        var calls = _issuer.Calls(Path);
        _api.Advance(seconds);
        await Wait.Until(() => _issuer.Calls(Path) > calls);
        await _api.Builder.Keys[0].Source.RefetchAsync();
    }
}

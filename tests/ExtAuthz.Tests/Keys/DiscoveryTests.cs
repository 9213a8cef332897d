using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Keys;

public sealed class DiscoveryTests : IDisposable
{
    private const string WellKnown = "/.well-known/openid-configuration";

    private readonly StubServer _server = new();

    [Theory]
    [InlineData("/a")]
    [InlineData("/a/")]
    public async Task Keys_AreFoundUnderTheIssuer_WhoseDocumentAddsNoOtherIssuer(string issuer)
    {
        Publish("/a", TestKey.Rsa);
        using var api = Api(issuer);

        Assert.Equal("allowed", await GetAsync(api, issuer, TestKey.Rsa));
        Assert.Equal("401 wrong_issuer", await GetAsync(api, "/claimed", TestKey.Rsa));
    }

    [Fact]
    public async Task Document_MayBeBehindARedirect()
    {
        Publish("/moved", TestKey.Rsa);
        _server.Answer("/a" + WellKnown, "", 301, $"location: /moved{WellKnown}\r\n");
        using var api = Api("/a");

        Assert.Equal("allowed", await GetAsync(api, "/a", TestKey.Rsa));
    }

    [Fact]
    public async Task Keys_NeverCrossIssuers()
    {
        var sameId = TestKey.Other with { Id = TestKey.Rsa.Id };
        Publish("/a", TestKey.Rsa, TestKey.P256);
        Publish("/b", sameId);
        using var api = Api("/a", "/b");

        Assert.Equal(("allowed", "allowed"), (await GetAsync(api, "/a", TestKey.Rsa), await GetAsync(api, "/b", sameId)));
        Assert.Equal("401 bad_signature", await GetAsync(api, "/b", TestKey.Rsa));
        Assert.Equal("401 unknown_key", await GetAsync(api, "/b", TestKey.P256));
    }

    [Fact]
    public async Task Issuer_ThatHangsOrIsDownAtStart_TouchesNoOther_AndRecovers()
    {
        Publish("/good", TestKey.Rsa);
        _server.Hold("/slow" + WellKnown, "");
        using var api = Api("/slow", "/down", "/good");
        var slow = GetAsync(api, "/slow", TestKey.Rsa);

        Assert.Equal("503 keys_unavailable", await GetAsync(api, "/down", TestKey.Rsa));
        Assert.Equal("allowed", await GetAsync(api, "/good", TestKey.Rsa));
        Assert.Equal("allowed", api.Decide("GET /open").Verdict());
        await Wait.Until(() => _server.Calls("/slow" + WellKnown) == 1);
        Publish("/down", TestKey.Rsa);
        api.Advance(5);

        Assert.Equal("503 keys_unavailable", await slow);
        Assert.Equal("allowed", await GetAsync(api, "/down", TestKey.Rsa));
    }

    [Theory]
    [InlineData("{}")]
    [InlineData("""{"jwks_uri":"/a/keys"}""")]
    [InlineData("""{"jwks_uri":7}""")]
    [InlineData("[]")]
    public async Task Document_ThatNamesNoUrlForKeys_GivesNone(string document)
    {
        Publish("/a", TestKey.Rsa);
        _server.Answer("/a" + WellKnown, document);
        using var api = Api("/a");

        Assert.Equal("503 keys_unavailable", await GetAsync(api, "/a", TestKey.Rsa));
    }

    [Fact]
    public async Task UnusedHostOfAPool_ThatAnswers403_IsTakenUpOnceATokenNamesIt()
    {
        _server.Answer("/keys", "", 403);
        var clock = new FakeTimeProvider();
        var security = new TransportSecurity(null, false, "");
        var location = new KeyUrl(new Uri(_server.Url + "/keys"), IsDiscovery: false, security, MayBeUnused: true);
        using var keys = new FetchedKeys("pool", location, clock, NullLogger.Instance);
        await keys.FirstFetch;
        Assert.Null(keys.Keys);
        _server.Answer("/keys", TestKey.Jwks(TestKey.Rsa.Jwk()));

        clock.Advance(TimeSpan.FromSeconds(10));
        await keys.RefetchAsync();

        Assert.Equal((1, 2), (keys.Keys?.Usable.Count, _server.Calls("/keys")));
    }

    public void Dispose() => _server.Dispose();

    private void Publish(string issuer, params TestKey[] keys)
    {
        _server.Answer(issuer + WellKnown, $$"""{"issuer":"{{_server.Url}}/claimed","jwks_uri":"{{_server.Url}}{{issuer}}/keys"}""");
        _server.Answer(issuer + "/keys", TestKey.Jwks(keys.Select(key => key.Jwk())));
    }

    private TestApi Api(params string[] issuers) => new(
        "authorizers:\n  users:\n    type: jwt\n    audience: api\n    issuer:\n"
        + string.Concat(issuers.Select(issuer => $"      - {_server.Url}{issuer}\n"))
        + Configs.Routes("GET /!", "GET /open: {authorizer: none}"));

    private async Task<string> GetAsync(TestApi api, string issuer, TestKey key) =>
        (await api.DecideAsync("GET /", Tokens.Bearer($"{{'iss': '{_server.Url}{issuer}'}}", key))).Verdict();
}

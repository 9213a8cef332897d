using System.Buffers.Text;
using System.Security.Cryptography;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Outbound;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Keys;

public sealed class SkippedKeyTests
{
    private static readonly string WeakKey = new TestKey("weak", RSA.Create(1024), "RS256").Jwk();

    public static TheoryData<string, string> Causes => new()
    {
        { WeakKey, "1024 bits" },
        { Rsa($"{{'n': '{Base64Url.EncodeToString([.. Enumerable.Repeat((byte)255, 2049)])}'}}"), "16392 bits" },
        { Rsa("{'e': 'AQ'}"), "exponent" },
        { Rsa("{'e': 'BA'}"), "exponent" },
        { Rsa("{'e': null}"), "no `e`" },
        { Rsa("{'n': '!'}"), "`n` is not base64url" },
        { Rsa("{'n': null, 'x5c': ['AAAA']}"), "`x5c`" },
        { Rsa("{'alg': 'ES256'}"), "`ES256`" },
        { Rsa("{'kty': 'oct', 'k': 'aHVudGVyMg'}"), "`oct`" },
        { Curve("{'crv': 'secp256k1'}"), "`secp256k1`" },
        { Curve("{'x': 'AQ', 'y': 'AQ'}"), "not a valid" },
    };

    [Theory]
    [MemberData(nameof(Causes), DisableDiscoveryEnumeration = true)]
    public void KeyFile_WithAnUnusableKey_WarnsOfTheKeyAndTheCause_AndSoDoesTheDenial(string jwk, string cause)
    {
        var config = ConfigWith(jwk, TestKey.P384.Jwk());
        using var api = new TestApi(config);

        var warning = Assert.Single(Configs.Load(config).Warnings);
        var exchange = api.Decide("GET /", Tokens.Bearer(key: TestKey.Rsa with { Id = "weak" }));

        Assert.Equal("401 unknown_key", exchange.Verdict());
        foreach (var message in new[] { warning.ToString(), exchange.Detail })
        {
            Assert.Contains("`weak`", message);
            Assert.Contains(cause, message);
            Assert.DoesNotContain("aHVudGVyMg", message);
        }
    }

    [Fact]
    public void KeyFile_WithNoUsableKey_IsAnErrorThatNamesTheCause()
    {
        var error = Assert.Single(Configs.Load(ConfigWith(WeakKey)).Errors);

        Assert.Contains("1024 bits", error.ToString());
    }

    [Fact]
    public void KeyFile_WithAnEncryptionKey_AsKeycloakPublishes_GetsNoWarning() =>
        Assert.Empty(Configs.Load(ConfigWith(Rsa("{'use': 'enc', 'alg': 'RSA-OAEP'}"), TestKey.P256.Jwk())).Warnings);

    [Fact]
    public async Task FetchedKeys_LogEachSkippedKeyOnce()
    {
        using var issuer = new StubServer();
        var clock = new FakeTimeProvider();
        var log = new WarningLog();
        var location = new KeyUrl(new Uri(issuer.Url), IsDiscovery: false, new TransportSecurity(null, false, ""));
        using var keys = new FetchedKeys("https://issuer.test", location, clock, log);

        issuer.Answer("/", TestKey.Jwks(WeakKey));
        await keys.FirstFetch;
        issuer.Answer("/", TestKey.Jwks(WeakKey, TestKey.Rsa.Jwk("{'use': 'enc'}"), TestKey.P256.Jwk("{'kid': null}")));
        clock.Advance(TimeSpan.FromSeconds(10));
        await keys.RefetchAsync();

        Assert.Collection(
            log.Warnings,
            line => Assert.Matches("https://issuer.test.*`weak`.*1024 bits", line),
            line => Assert.Matches("`rsa`.*`enc`", line),
            line => Assert.Matches("number 3.*no `kid`", line));
    }

    private static string Rsa(string edits) => (TestKey.Rsa with { Id = "weak" }).Jwk(edits);

    private static string Curve(string edits) => (TestKey.P256 with { Id = "weak" }).Jwk(edits);

    private static string ConfigWith(params string[] keys) =>
        Configs.Closed.Replace("${env:JWKS}", TempFiles.Write(TestKey.Jwks(keys))) + Configs.Routes("GET /");

    private sealed class WarningLog : ILogger
    {
        public List<string> Warnings { get; } = [];

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public bool IsEnabled(LogLevel logLevel) => logLevel == LogLevel.Warning;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
            Warnings.Add(formatter(state, exception));
    }
}

using System.Text.RegularExpressions;
using CsCheck;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Forwarding;

public sealed class ForwardingTests
{
    private const string Config = Configs.Authorizers + """
        defaults:
          authorizer: users
          headers: {x-user-email: $context.authorizer.claims.email, x-tier: basic}
        routes:
          GET /a:
          GET /b: {headers: {X-Tier: gold, x-user-email: null, x_tenant: $context.authorizer.claims.tenant}}
          GET /open: {authorizer: none}
        """;

    [Theory]
    [InlineData("/a", "{'email': 'a@b', 'scp': ['r', 'w']}", "x-auth-principal=ann x-auth-scopes=r w x-tier=basic x-user-email=a@b")]
    [InlineData("/a", "{'sub': null, 'client_id': 'app'}", "x-auth-principal=app x-tier=basic")]
    [InlineData("/a", "{'sub': null, 'scope': ''}", "x-tier=basic")]
    [InlineData("/a", "{'sub': 'a\\r\\nx: y', 'scope': ['r w']}", "x-auth-principal=a%0D%0Ax: y x-auth-scopes=r%20w x-tier=basic")]
    [InlineData("/b", "{'email': 'a@b', 'tenant': 7}", "x-auth-principal=ann x-tier=gold x_tenant=7")]
    [InlineData("/open", "{'email': 'a@b', 'scope': 'r'}", "x-tier=basic")]
    public void Allow_SetsTheIdentityAndTheRoutesHeadersOverTheDefaults(string path, string claims, string expected)
    {
        using var api = new TestApi(Config);
        var decision = api.Decide($"GET {path}", Tokens.Bearer(claims));
        var others = decision.BackendHeaders().Where(each => each.Name is not ("authorization" or "x-auth-route"));

        Assert.Equal($"GET {path}", decision.Header("x-auth-route"));
        Assert.Equal(expected, string.Join(' ', others.Select(each => $"{each.Name}={each.Value}").Order(StringComparer.Ordinal)));
    }

    [Fact]
    public void Allow_WhateverTheClientWrote_NoneOfItSurvivesAsIdentity()
    {
        string[] guarded =
        [
            "x-auth-route", "x-auth-principal", "x-auth-scopes", "x-auth-new", "x-user-email", "x-tier", "x-tenant", "x-original-url",
            "x-rewrite-url",
        ];
        string[] innocent = ["x-author", "x-user", "x-tiers", "accept-language"];
        var names = Gen.Select(Gen.OneOf([.. guarded, .. innocent]), Gen.Char["--__.~+"], Gen.Char["--_"], Gen.Bool, Respell);
        string[] tokens = [Tokens.Bearer(), Tokens.Bearer("{'sub': null}"), Tokens.Bearer("{'email': '', 'tenant': 't', 'scope': 'r'}")];
        using var api = new TestApi(Config);

        Gen.Select(Gen.OneOf("/a", "/b", "/open"), Gen.OneOf(tokens), names.Array[1, 12]).ForAll(2000, each =>
        {
            var (path, token, sent) = each;
            var decision = api.Decide($"GET {path}", [token, .. sent.Select(name => $"{name}: forged")]);
            var survivors = decision.BackendHeaders().Where(header => header.Value == "forged").Select(header => AsCgiReads(header.Name));

            Assert.Equal(sent.Select(AsCgiReads).Where(innocent.Contains), survivors);
            Assert.Equal(api.Decide($"GET {path}", token).Headers, decision.BackendHeaders().Intersect(decision.Headers));
        });
    }

    [Fact]
    public void Allow_WithManyMappedNames_StillRemovesEach()
    {
        using var api = new TestApi(
            Configs.Open + Configs.Routes(Enumerable.Range(0, 100).Select(i => $"GET /{i}: {{headers: {{h{i}: a}}}}")));
        var decision = api.Decide("GET /0", [.. Enumerable.Range(0, 100).Select(i => $"h{i}: forged")]);

        Assert.Equal(["GET /0", "a"], decision.BackendHeaders().Select(header => header.Value));
    }

    [Fact]
    public void Allow_WhoseHeadersEnvoyCouldNotCarry_IsRefused()
    {
        using var api = new TestApi(Config);

        Assert.Equal("allowed", api.Decide("GET /a", Tokens.Bearer($"{{'email': '{new string('a', 21_000)}'}}")).Verdict());
        Assert.Equal("500 headers_too_large", api.Decide("GET /a", Tokens.Bearer($"{{'email': '{new string('%', 21_000)}'}}")).Verdict());
    }

    [Theory]
    [InlineData("")]
    [InlineData(", scopes: write")]
    public async Task Shadow_HeadersThatEnvoyCouldNotCarry_AreLeftOut(string scopes)
    {
        var config = Configs.Valid(Config.Replace("GET /a:", $"GET /a: {{authorizer: users{scopes}}}"));
        var clock = new FakeTimeProvider(TestApi.Start);
        using var builder = new GatewayBuilder(clock, NullLogger.Instance, new LocalCounters(clock)) { Shadow = true };
        var request = TestApi.RequestOf("GET /a", Tokens.Bearer($"{{'email': '{new string('%', 21_000)}'}}"));

        var decision = await builder.Build(config).DecideAsync(request);

        Assert.True(decision.IsShadowed);
        Assert.Equal(["x-auth-route"], decision.Headers.Select(header => header.Name));
    }

    private static string Respell(string name, char first, char others, bool upperCase) =>
        string.Concat((upperCase ? name.ToUpperInvariant() : name).Select((letter, i) => letter != '-' ? letter : i == 1 ? first : others));

    private static string AsCgiReads(string name) => Regex.Replace(name.ToLowerInvariant(), "[^a-z0-9]", "-");
}

using System.Net.Http.Headers;

namespace ExtAuthz.EndToEnd.Introspection;

[Slow]
public sealed class OidcProviderIntrospectionTests
{
    [Fact]
    public async Task OpaqueTokensOfOidcProvider_AreJudged_UntilTheyAreRevoked()
    {
        await using var provider = await Provider.Start("oidc");
        var token = (string)provider.Issued["tokens"]!["books:opaque"]!;
        var forOtherApi = (string)provider.Issued["tokens"]!["other:opaque"]!;
        await using var service = await Service.Start(Config($"{provider.Issuer}/token/introspection", "resultTtl: 0"));
        service.Secrets.Add("p@ss:w+rd %");

        var headers = (await service.Check("GET /books", token)).Backend.Headers;
        Assert.Equal(("reporting", "read"), (headers["x-auth-principal"], headers["x-auth-scopes"]));
        Assert.Equal((403, "missing_scope"), (await service.Check("POST /books", token)).Outcome);
        Assert.Equal((401, "inactive_token"), (await service.Check("GET /books", "made-up-0123456789")).Outcome);
        Assert.Equal((401, "wrong_audience"), (await service.Check("GET /books", forOtherApi)).Outcome);

        await Revoke(provider.Issuer, token);
        Assert.Equal((401, "inactive_token"), (await service.Check("GET /books", token)).Outcome);
    }

    [Fact]
    public async Task Endpoint_ThatIsSlowGarbledOrDown_Gives503_WhileCachedTokensPass()
    {
        var endpoint = await StubServer.Start();
        await using var service = await Service.Start(Config(endpoint.Url, "timeout: 3s"));
        endpoint.Reply(new { active = true, aud = "books", scope = "read" });
        Assert.Equal((200, "allowed"), (await service.Check("GET /books", "cached-0123456789")).Outcome);
        Assert.Equal("token=cached-0123456789&token_type_hint=access_token", Assert.Single(endpoint.Requests).Body);

        endpoint.Hang();
        await AssertOutage();
        endpoint.Reply("<html>");
        await AssertOutage();
        await endpoint.DisposeAsync();
        await AssertOutage();
        Assert.Equal(3, (await service.ReadMetrics()).Sum("extauthz_introspection_calls_total", "result=failed"));

        async Task AssertOutage()
        {
            Assert.Equal((503, "introspection_unavailable"), (await service.Check("GET /books", "unseen-0123456789")).Outcome);
            Assert.Equal((200, "allowed"), (await service.Check("GET /books", "cached-0123456789")).Outcome);
        }
    }

    private static string Config(string url, string setting) => $$"""
        authorizers:
          opaque: {type: introspection, url: "{{url}}", clientId: gateway, clientSecret: "p@ss:w+rd %", audience: books, {{setting}}}
        routes:
          GET /books: {authorizer: opaque, scopes: read}
          POST /books: {authorizer: opaque, scopes: write}
        """;

    private static async Task Revoke(string issuer, string token)
    {
        using var client = new HttpClient();
        client.DefaultRequestHeaders.Authorization = new AuthenticationHeaderValue("Basic", Convert.ToBase64String("reporting:secret"u8));
        using var form = new FormUrlEncodedContent([new("token", token)]);
        (await client.PostAsync($"{issuer}/token/revocation", form)).EnsureSuccessStatusCode();
    }
}

namespace ExtAuthz.EndToEnd.Faults;

[Slow]
public sealed class IntrospectionFaultTests
{
    [Fact]
    public async Task Broken_Gives503AndKeepsCachedTokens_ThenRecovers()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var endpoint = await StubServer.Start();
        endpoint.Reply(new { active = true, aud = "api" });
        using var links = new FaultyLinks(endpoint.Url);
        var bystanders = new Bystanders(issuer);

        // Few slots, so that calls queue, and a slot that a fault kept for good would stop the recovery.
        const string Settings = "clientId: gateway, clientSecret: secret, audience: api, resultTtl: 5m, timeout: 2s, maxConcurrency: 2";
        await using var service = await Service.Start(
            links.Config(bystanders, url => $$"""{type: introspection, url: "{{url}}", {{Settings}}}"""));

        await links.AssertOnlyNewCallersFail(service, bystanders, (503, "introspection_unavailable"));
    }

    [Fact]
    public async Task ErrorOrRedirect_WithAnActiveBody_AllowsNothing_AndIsNotFollowed()
    {
        await using var endpoint = await StubServer.Start();
        await using var service = await Service.Start($$$"""
            authorizers: {opaque: {type: introspection, url: "{{{endpoint.Url}}}", clientId: a, clientSecret: b, audience: api}}
            routes: {GET /a: {authorizer: opaque}}
            """);

        foreach (var status in new[] { 301, 302, 307, 308, 400, 401, 404, 429, 500, 503 })
        {
            endpoint.Handler = (_, response) =>
            {
                response.Headers.Location = "/elsewhere";
                return StubServer.Send(response, new { active = true, aud = "api" }, status);
            };

            Assert.Equal((503, "introspection_unavailable"), (await service.Check("GET /a", "token-of-alice-1")).Outcome);
        }

        Assert.All(endpoint.Requests, request => Assert.Equal("/", request.Target));
    }
}

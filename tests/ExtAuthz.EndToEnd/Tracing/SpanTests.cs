using System.Diagnostics;
using ExtAuthz.EndToEnd.Lambda;

namespace ExtAuthz.EndToEnd.Tracing;

public sealed class SpanTests(SpanTests.Fixture fixture) : IClassFixture<SpanTests.Fixture>
{
    private Collector Collector => fixture.Service.Collector;

    [Fact]
    public async Task Check_IsOneSpan_UnderTheCallsTraceparent()
    {
        var (envoy, client) = (new Parent(), new Parent());
        var request = Request.Get("/prod/books/1?page=2&sort=up").Bearer(fixture.Issuer.Mint()).Header("traceparent", $"{client}");

        var span = await Traced(request, envoy);

        Assert.Equal(("extauthz", envoy.SpanId), (span.ServiceName, span.ParentId));
        Assert.Equal(
            new[] { "GET /books/{id}", "prod", "users", "200", "allowed", "false" },
            new[] { "route", "stage", "authorizer", "status", "reason", "cache_hit" }.Select(name => span[$"extauthz.{name}"]));
        Assert.Equal(("GET", "/prod/books/1"), (span["http.request.method"], span["url.path"]));

        // Spans leave in order, so once a later one is here, so is all that the first check made.
        Assert.Equal("true", (await Traced(request))["extauthz.cache_hit"]);
        Assert.Single(Collector.Spans, other => other.TraceId == envoy.TraceId || other.TraceId == client.TraceId);
    }

    [Fact]
    public async Task Refusal_SaysWhy()
    {
        var span = await Traced(Request.Get("/prod/books/1").Bearer(fixture.Issuer.Mint(new { iss = $"{fixture.Issuer.Url}/" })));

        Assert.Equal(("401", "wrong_issuer"), (span["extauthz.status"], span["extauthz.reason"]));
        Assert.Contains("final", span["extauthz.detail"]);
    }

    [Fact]
    public async Task CallWithABrokenTraceparent_StartsATrace()
    {
        var answer = await fixture.Service.Check(Request.Get("/prod/books/broken").CallHeader("traceparent", "00-nonsense"));

        Assert.Equal((401, "missing_identity"), answer.Outcome);
        Assert.Equal("", (await Collector.WaitForSpan("extauthz.check", span => span["url.path"] == "/prod/books/broken")).ParentId);
    }

    [Fact]
    [Slow]
    public async Task KeyFetch_IsAChildOfTheCheckThatNeededIt()
    {
        fixture.Issuer.Rotate();
        var request = Request.Get("/prod/books/1").Bearer(fixture.Issuer.Mint());
        ExportedSpan check = null!;
        await Wait.Until(async () => (check = await Traced(request))["extauthz.reason"] == "allowed", "the new key");

        var fetch = await Collector.WaitForSpan("extauthz.keys", span => span.TraceId == check.TraceId);

        Assert.Equal(check.Id, fetch.ParentId);
    }

    [Fact]
    public async Task FunctionCall_IsAChildSpan_AndCarriesItsTraceparent()
    {
        fixture.Stub.Reply(Answers.Allow());

        var check = await Traced(Request.Get("/prod/custom").Bearer(Answers.NewToken()));

        var call = await Collector.WaitForSpan("extauthz.function", span => span.TraceId == check.TraceId);
        Assert.Equal(check.Id, call.ParentId);
        Assert.Equal($"00-{call.TraceId}-{call.Id}-01", fixture.Stub.Requests[^1].Headers["traceparent"]);
    }

    [Fact]
    public async Task TraceThatEnvoyDidNotSample_IsNotExported_ButStillReachesTheFunction()
    {
        fixture.Stub.Reply(Answers.Allow());
        var envoy = new Parent { Flags = "00" };

        await fixture.Service.Check(Request.Get("/prod/custom").Bearer(Answers.NewToken()).CallHeader("traceparent", $"{envoy}"));

        await Traced(Request.Get("/prod/books/1"));
        Assert.DoesNotContain(Collector.Spans, span => span.TraceId == envoy.TraceId);
        Assert.Matches($"^00-{envoy.TraceId}-[0-9a-f]{{16}}-00$", fixture.Stub.Requests[^1].Headers["traceparent"]);
    }

    [Fact]
    [Slow]
    public async Task Spans_AlsoGoOverGrpc_WhichIsOtlpsDefault()
    {
        await using var collector = await Collector.Start(grpc: true);
        var options = new ServiceOptions { Observed = false, Environment = new() { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url } };
        await using var service = await Service.Start("routes: {GET /books: {authorizer: none}}", options);

        await service.Check("GET /books");
        await service.Stop();

        Assert.Equal("GET /books", Assert.Single(collector.Spans)["extauthz.route"]);
    }

    private async Task<ExportedSpan> Traced(Request request, Parent? parent = null)
    {
        parent ??= new Parent();
        await fixture.Service.Check(request.CallHeader("traceparent", $"{parent}").CallHeader("tracestate", ""));
        return await Collector.WaitForSpan("extauthz.check", span => span.TraceId == parent.TraceId);
    }

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            stages: {prod: {} }
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
              custom: {type: lambda, url: "{{Stub.Url}}", identitySource: $request.header.Authorization}
            routes:
              GET /books/{id}: {authorizer: users}
              GET /custom: {authorizer: custom}
            """;
    }

    private sealed class Parent
    {
        public string TraceId { get; } = ActivityTraceId.CreateRandom().ToHexString();

        public string SpanId { get; } = ActivitySpanId.CreateRandom().ToHexString();

        public string Flags { get; init; } = "01";

        public override string ToString() => $"00-{TraceId}-{SpanId}-{Flags}";
    }
}

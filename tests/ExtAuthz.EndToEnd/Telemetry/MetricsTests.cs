namespace ExtAuthz.EndToEnd.Telemetry;

public sealed class MetricsTests(MetricsTests.Shop shop) : IClassFixture<MetricsTests.Shop>
{
    private Service Service => shop.Service;

    [Fact]
    public async Task Checks_AreCounted_ByRouteStatusAndReason_WithTheirTimeAndCacheLookups()
    {
        var (token, before) = (shop.Issuer.Mint(), await Service.ReadMetrics());
        await Service.Check("GET /books/1", token);
        await Service.Check("GET /books/2", token);
        await Service.Check("GET /books/3", token);
        await Service.Check("GET /books/4");
        await Service.Check("GET /nothing");

        var after = await Service.ReadMetrics();

        Assert.Equal(3, Gain("extauthz_decisions_total", "route=GET /books/{id}", "status=200", "reason=allowed"));
        Assert.Equal(1, Gain("extauthz_decisions_total", "route=GET /books/{id}", "status=401", "reason=missing_identity"));
        Assert.Equal(1, Gain("extauthz_decisions_total", "route=none", "status=404", "reason=no_route"));
        Assert.Equal(5, Gain("extauthz_check_duration_seconds_count"));
        Assert.Equal(5, Gain("extauthz_check_duration_seconds_bucket", "le=+Inf"));
        Assert.True(Gain("extauthz_check_duration_seconds_sum") > 0);
        Assert.Equal(2, Gain("extauthz_cache_lookups_total", "authorizer=users", "result=hit"));
        Assert.Equal(1, Gain("extauthz_cache_lookups_total", "authorizer=users", "result=miss"));

        double Gain(string name, params string[] labels) => after.Sum(name, labels) - before.Sum(name, labels);
    }

    [Theory]
    [InlineData("""{"isAuthorized":true}""", "allowed")]
    [InlineData("""{"isAuthorized":false}""", "denied")]
    [InlineData("""{"errorMessage":"Unauthorized"}""", "unauthorized")]
    [InlineData("nonsense", "failed")]
    public async Task FunctionCalls_AreCountedByResult(string answer, string result)
    {
        shop.Stub.Reply(answer);

        await Service.Check("GET /custom");

        Assert.Equal(1, (await Service.ReadMetrics()).Sum("extauthz_function_calls_total", "authorizer=custom", $"result={result}"));
    }

    [Fact]
    public async Task State_IsThereFromTheStart()
    {
        var metrics = await Service.ReadMetrics();

        Assert.True(metrics.Sum("extauthz_keys_age_seconds", "authorizer=users", $"issuer={shop.Issuer.Url}") > 0);
        Assert.True(metrics.Sum("extauthz_key_fetches_total", $"issuer={shop.Issuer.Url}", "result=ok") >= 1);
        Assert.Equal(1, metrics.Sum("extauthz_config_current"));
        Assert.Matches("(?m)^extauthz_reloads_total.*result=\"failed\".* 0", metrics.Text);
        Assert.Matches(@"(?m)^extauthz_log_dropped_total\S* 0", metrics.Text);
        Assert.Matches(@"(?m)^extauthz_shadow\S* 0", metrics.Text);
    }

    [Fact]
    public async Task NothingThatAClientChose_BecomesALabel()
    {
        const string Mark = "CLIENTMARK";
        Request[] requests =
        [
            Request.Get($"/books/{Mark}?{Mark}=1").Bearer(shop.Issuer.Mint(new { sub = Mark })) with { Host = Mark },
            Request.Get("/books/1").Bearer(shop.Issuer.Mint(new { iss = Mark })).Header("user-agent", Mark),
            Request.Get("/books/1").Bearer(shop.Issuer.Mint(key: new SigningKey("ES256", Mark))),
            new(Mark, $"/{Mark}"),
            Request.Get($"/{Mark}/../x"),
        ];

        var reasons = (await Task.WhenAll(requests.Select(request => Service.Check(request)))).Select(answer => answer.Reason);

        Assert.Equal(["allowed", "wrong_issuer", "unknown_key", "no_route", "bad_path"], reasons);
        var text = (await Service.ReadMetrics()).Text;
        Assert.All(reasons, reason => Assert.Contains($"reason=\"{reason}\"", text));
        Assert.DoesNotContain(Mark, text);
    }

    [Theory]
    [Slow]
    [InlineData("grpc", "/opentelemetry.proto.collector.metrics.v1.MetricsService/Export")]
    [InlineData("http/protobuf", "/v1/metrics")]
    public async Task Otlp_CarriesTheSameMetrics_AndTheSpans(string protocol, string path)
    {
        await using var collector = await Collector.Start(grpc: protocol == "grpc");
        await using var service = await Service.Start(shop.Config, new ServiceOptions
        {
            Environment =
            {
                ["OTEL_EXPORTER_OTLP_ENDPOINT"] = collector.Url,
                ["OTEL_EXPORTER_OTLP_PROTOCOL"] = protocol,
                ["OTEL_METRIC_EXPORT_INTERVAL"] = "500",
                ["OTEL_SERVICE_NAME"] = "front-door",
            },
        });
        string[] expected =
        [
            "extauthz.decisions", "GET /books/{id}", "allowed", "extauthz.check.duration", "extauthz.cache.lookups", "extauthz.keys.age",
            "extauthz.reloads", "extauthz.config.current", "extauthz.log.dropped", "front-door",
        ];
        await service.WaitForEvent("keys_loaded");

        await service.Check("GET /books/1", shop.Issuer.Mint());

        await Wait.Until(() => collector.Exports.Any(export => export.Path == path && expected.All(export.Text.Contains)), "the metrics");
        Assert.Equal("front-door", (await collector.WaitForSpan("extauthz.check")).ServiceName);
    }

    public sealed class Shop : IssuerFixture
    {
        internal override string Config => $$"""
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
              custom: {type: lambda, url: "{{Stub.Url}}", simpleResponses: true}
            routes:
              GET /books/{id}: {authorizer: users}
              GET /custom: {authorizer: custom}
            """;
    }
}

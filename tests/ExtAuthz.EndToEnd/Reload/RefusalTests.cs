namespace ExtAuthz.EndToEnd.Reload;

public sealed class RefusalTests(RefusalTests.Shop shop) : IClassFixture<RefusalTests.Shop>
{
    private const string Iam = """
        authorizers:
          aws: {type: iam, principals: {arn: "arn:aws:iam::000000000000:user/a", accessKeyId: AKID, secretAccessKey: s}}
        routes:
        """;

    private Service Service => shop.Service;

    [Theory]
    [InlineData("routes:", "routes: [", "extauthz.yaml:")]
    [InlineData("{authorizer: none}", "{authoriser: none}", "unknown key `authoriser`")]
    [InlineData("8081", "${env:EXTAUTHZ_ABSENT}", "`EXTAUTHZ_ABSENT` is not set")]
    [InlineData("8081", "8083", "the address of the integration `books` changed, but Envoy keeps the old one")]
    [InlineData("http://127.0.0.1:8081", "https://127.0.0.1:8081", "the address of the integration `books` changed, but Envoy")]
    [InlineData("integration: legacy", "integration: books", "the integration of `$default` changed, but Envoy")]
    [InlineData("$default:", "GET /other:", "the integration of `$default` changed, but Envoy")]
    [InlineData("routes:", Iam, "`aws` needs more of a request's body than Envoy sends")]
    public async Task BadFile_KeepsTheLastGoodOne_AndSaysSo_UntilItIsMended(string written, string changed, string cause)
    {
        var failures = (await Service.ReadMetrics()).Sum("extauthz_reloads_total", "result=failed");

        var outcome = await Service.After(() => Service.Rewrite(shop.Config.Replace(written, changed).Replace("GET /a", "GET /b")));
        var (answer, metrics) = (await Service.Check("GET /a"), await Service.ReadMetrics());
        var ready = await Service.GetAdmin("/readyz");
        await Service.Reload(shop.Config);

        Assert.Equal(("reload_failed", "error"), (outcome.Event, outcome["level"]));
        Assert.Contains(cause, outcome["message"]);
        Assert.Equal(cause.Contains("Envoy"), outcome["message"]!.EndsWith("restart both Envoy and extauthz", StringComparison.Ordinal));
        Assert.Equal("books", answer.Backend.Integration);
        Assert.Equal(System.Net.HttpStatusCode.OK, ready.Status);
        Assert.Equal(failures + 1, metrics.Sum("extauthz_reloads_total", "result=failed"));
        Assert.Equal((0, 1), (metrics.Sum("extauthz_config_current"), (await Service.ReadMetrics()).Sum("extauthz_config_current")));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task DeletedOrEmptiedFile_KeepsTheLastGoodOne(bool isDeleted)
    {
        var outcome = await Service.After(isDeleted ? () => File.Delete(Service.ConfigPath) : () => Service.Rewrite(""));
        var answer = await Service.Check("GET /a");
        await Service.Reload(shop.Config);

        Assert.Equal(("reload_failed", "GET /a"), (outcome.Event, answer.Route));
    }

    [Fact]
    public async Task IntegrationsPath_MayChange_SinceTheServiceWritesIt()
    {
        await Service.Reload(shop.Config.Replace("8081", "8081/v2"));
        var answer = await Service.Check("GET /a");
        await Service.Reload(shop.Config);

        Assert.Equal("/v2/a", answer.Backend.Target);
    }

    [Fact]
    public async Task NewIntegration_IsTaken_WithAWarning()
    {
        await Service.Reload(shop.Config.Replace("books", "shelf"));
        await Service.Reload(shop.Config);

        var warnings = Service.Log.Where(entry => entry.Event == "config_warning");
        Assert.Contains(warnings, entry => entry["message"]!.Contains("Envoy does not know the integration `shelf`"));
    }

    public sealed class Shop : ServiceFixture
    {
        internal override string Config => """
            integrations:
              books: {url: "http://127.0.0.1:8081"}
              legacy: {url: "http://127.0.0.1:8082"}
            defaults: {integration: books}
            routes:
              GET /a: {authorizer: none}
              $default: {authorizer: none, integration: legacy}
            """;
    }
}

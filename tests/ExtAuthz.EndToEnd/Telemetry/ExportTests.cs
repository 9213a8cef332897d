namespace ExtAuthz.EndToEnd.Telemetry;

[Slow]
public sealed class ExportTests
{
    private const string Open = "routes: {GET /a: {authorizer: none}}";
    private const string ApiKey = "collector-key-4711";

    [Fact]
    public async Task PerSignalVariables_WinOverTheGeneralOnes()
    {
        await using var traces = await Collector.Start(grpc: true);
        await using var metrics = await StubServer.Start();
        metrics.Reply("");
        await using var service = await Start(new()
        {
            ["OTEL_EXPORTER_OTLP_HEADERS"] = "x-key=general",
            ["OTEL_EXPORTER_OTLP_TRACES_ENDPOINT"] = traces.Url,
            ["OTEL_EXPORTER_OTLP_TRACES_PROTOCOL"] = "grpc",
            ["OTEL_EXPORTER_OTLP_METRICS_ENDPOINT"] = $"{metrics.Url}/own/path",
            ["OTEL_EXPORTER_OTLP_METRICS_HEADERS"] = "x-key=metrics",
            ["OTEL_EXPORTER_OTLP_METRICS_COMPRESSION"] = "gzip",
        });

        await service.Check("GET /a");
        await service.Stop();

        Assert.Empty(service.Collector.Exports);
        Assert.Equal("GET /a", Assert.Single(traces.Spans)["extauthz.route"]);
        var export = Assert.Single(metrics.Requests);
        Assert.Equal(("/own/path", "metrics", "gzip"), (export.Target, export.Headers["x-key"], export.Headers["content-encoding"]));
    }

    [Theory]
    [InlineData("http/protobuf", true, "401")]
    [InlineData("http/protobuf", false, "refused")]
    [InlineData("grpc", true, "HTTP/2")]
    [InlineData("grpc", false, "refused")]
    public async Task FailedExports_AreEachCounted_AndLoggedOnceWithTheirCause(string protocol, bool isListening, string cause)
    {
        await using var collector = await StubServer.Start();
        collector.Reply($"unknown key {ApiKey}", status: 401);
        await using var service = await Start(new()
        {
            ["OTEL_EXPORTER_OTLP_ENDPOINT"] = isListening ? collector.Url : $"http://127.0.0.1:{Ports.Closed}",
            ["OTEL_EXPORTER_OTLP_PROTOCOL"] = protocol,
            ["OTEL_EXPORTER_OTLP_HEADERS"] = $"x-key={ApiKey}",
            ["OTEL_METRICS_EXPORTER"] = "none",
        });
        service.Secrets.Add(ApiKey);

        for (var exports = 1; exports <= 2; exports++)
        {
            await service.Check("GET /a");
            await Wait.Until(async () => (await service.ReadMetrics()).Sum("extauthz_export_failures_total") == exports, "the count");
        }

        await service.Stop();
        Assert.Contains(cause, Assert.Single(service.Log, entry => entry.Event == "export_failed")["cause"]);
    }

    [Fact]
    public async Task SdkDisabled_ExportsNothing_ButStillServesMetrics()
    {
        await using var service = await Start(new() { ["OTEL_SDK_DISABLED"] = "true" });

        await service.Check("GET /a");

        Assert.Equal(1, (await service.ReadMetrics()).Sum("extauthz_decisions_total"));
        await service.Stop();
        Assert.Empty(service.Collector.Exports);
    }

    [Theory]
    [InlineData("OTEL_EXPORTER_OTLP_TRACES_ENDPOINT", "ftp://127.0.0.1")]
    [InlineData("OTEL_EXPORTER_OTLP_PROTOCOL", "http/json")]
    public async Task InvalidVariable_IsNamedInAWarning(string name, string value)
    {
        await using var service = await Start(new() { [name] = value });

        Assert.Contains(name, (await service.WaitForEvent("telemetry_warning"))["message"]);
    }

    private static Task<Service> Start(Dictionary<string, string?> variables) =>
        Service.Start(Open, new ServiceOptions { Environment = variables });
}

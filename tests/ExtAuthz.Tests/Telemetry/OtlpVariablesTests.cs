using ExtAuthz.Telemetry;

namespace ExtAuthz.Tests.Telemetry;

public sealed class OtlpVariablesTests
{
    [Theory]
    [InlineData("", null)]
    [InlineData("~ENDPOINT=http://all:4317", "http://all:4317/")]
    [InlineData("~TRACES_ENDPOINT=http://own/v1/x", "http://own/v1/x")]
    [InlineData("~ENDPOINT=http://all ~TRACES_ENDPOINT=", "http://all/")]
    [InlineData("~METRICS_ENDPOINT=http://other", null)]
    [InlineData("~ENDPOINT=http://all OTEL_TRACES_EXPORTER=none", null)]
    [InlineData("~ENDPOINT=http://all OTEL_TRACES_EXPORTER=console,OTLP", "http://all/")]
    [InlineData("~ENDPOINT=http://all OTEL_SDK_DISABLED=TRUE", null)]
    [InlineData("~ENDPOINT=http://all OTEL_SDK_DISABLED=false", "http://all/")]
    [InlineData("~ENDPOINT=127.0.0.1:4317", "http://127.0.0.1:4317/")]
    [InlineData("~ENDPOINT=http://xn--\u00fc.example", null)]
    [InlineData("~ENDPOINT=all:4317", "https://all:4317/")]
    [InlineData("~ENDPOINT=all:4317 ~TRACES_INSECURE=true", "http://all:4317/")]
    [InlineData("~ENDPOINT=http://all ~TRACES_ENDPOINT=http://", null)]
    public void Traces_GoToTheEndpointThatTheVariablesName(string assignments, string? endpoint)
    {
        var environment = assignments.Replace("~", "OTEL_EXPORTER_OTLP_")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Select(assignment => assignment.Split('='))
            .ToDictionary(parts => parts[0], parts => parts[1]);

        var variables = new OtlpVariables("TRACES", environment);

        Assert.Equal(endpoint, variables.IsExported ? variables.ForSdk["OTEL_EXPORTER_OTLP_ENDPOINT"] : null);
    }
}

using static ExtAuthz.EndToEnd.EnvoyConfig.Generated;

namespace ExtAuthz.EndToEnd.EnvoyConfig;

public sealed class EnvoyCommandTests
{
    private static readonly string Plain = ConfigFor("http://127.0.0.1:8081");

    [Theory]
    [InlineData("--port 0", "--port `0` is not a port")]
    [InlineData("--port http", "--port `http` is not a port")]
    [InlineData("--port 9901", "Envoy's admin port")]
    [InlineData("--port 8081", "extauthz.yaml:1:16: integration `app` is at port 8081")]
    [InlineData("--port 9191", "--check is at port 9191")]
    [InlineData("--check 9191", "--check `9191` is not an address")]
    [InlineData("--check ::1:9191", "--check `::1:9191` is not an address")]
    [InlineData("--check unix:", "1 to 107 bytes")]
    [InlineData("--otlp http://collector:4317", "write HOST:PORT")]
    [InlineData("--otlp collector:65536", "--otlp `collector:65536` is not an address")]
    [InlineData("--tls-cert a.pem", "--tls-cert and --tls-key go together")]
    [InlineData("--tls-key a.key", "--tls-cert and --tls-key go together")]
    [InlineData("--client-ca ca.pem", "--client-ca needs TLS")]
    [InlineData("--tls-cert a.pem --tls-key a.key --client-ca ", "--client-ca is empty")]
    [InlineData("--output absent/envoy.yaml", "cannot write `absent/envoy.yaml`")]
    [InlineData("--output ./extauthz.yaml", "--output is the config file")]
    [InlineData("--address localhost", "--address `localhost` is not an IP address")]
    [InlineData("--address 8080", "--address `8080` is not an IP address")]
    [InlineData("--address [::]:8080", "is not an IP address")]
    [InlineData("--address ", "is not an IP address")]
    [InlineData("--address :: --check [::1]:8080", "--check is at port 8080")]
    [InlineData("--address 10.0.0.7 --check 10.0.0.7:8080", "--check is at port 8080")]
    [InlineData("--functions localhost:8080", "--functions is at port 8080")]
    [InlineData("--functions unix:", "--functions `unix:` is not a valid socket path")]
    [InlineData("--max-heap-mb 0", "--max-heap-mb cannot be `0`")]
    [InlineData("--max-heap-mb 256Mi", "--max-heap-mb cannot be `256Mi`")]
    [InlineData("--max-heap-mb 268435456", "from 16 to 1048576")]
    [InlineData("--live ", "--live is empty")]
    [InlineData("--live live --output envoy.yaml", "give only one")]
    [InlineData("--live extauthz.yaml/live", "cannot create the folder")]
    public async Task Envoy_BadFlag_SaysWhatIsWrong(string flags, string message)
    {
        var result = await Cli.RunWith(Plain, ["envoy", .. flags.Split(' ')]);

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Contains(message, result.Stderr);
    }

    [Theory]
    [InlineData("--port 9193")]
    [InlineData("--port 8081 --address 10.0.0.7")]
    public async Task Envoy_PortSharedWithNothingThatItCalls_IsAccepted(string flags)
    {
        var result = await Cli.RunWith(Plain, ["envoy", .. flags.Split(' ')]);

        Assert.Equal((0, ""), (result.ExitCode, result.Stderr));
    }

    [Theory]
    [InlineData("routes: {GET /a: {authorizer: none}}", "has no `integrations`")]
    [InlineData("routes: {GET /a: {authoriser: none}}", "did you mean `authorizer`?")]
    public async Task Envoy_UnusableConfig_LeavesTheOutputFileAlone(string config, string message)
    {
        using var folder = new TempFolder();
        var output = folder.Write("envoy.yaml", "before");

        var result = await Cli.RunWith(config, "envoy", "--output", output);

        Assert.Equal((2, "before"), (result.ExitCode, File.ReadAllText(output)));
        Assert.Contains(message, result.Stderr);
    }

    [Fact]
    public async Task Envoy_Output_WritesWhatItWouldPrint()
    {
        using var folder = new TempFolder();
        var output = folder.Write("envoy.yaml", new string('#', 100_000));

        var result = await Cli.RunWith(Plain, "envoy", "--output", output);

        Assert.Equal((0, ""), (result.ExitCode, result.Stdout));
        Assert.Equal((await Cli.RunWith(Plain, "envoy")).Stdout, File.ReadAllText(output));
    }

    [Fact]
    public async Task Envoy_SecretsAbsent_WritesTheConfigAllTheSame()
    {
        var envoy = await From(Plain + """
            authorizers:
              users: {type: jwt, issuer: "${env:ABSENT_ISSUER}", audience: "${env:ABSENT_AUDIENCE}", jwksFile: absent.json}
              custom: {type: lambda, url: "${env:ABSENT_URL}", timeout: 20s, headers: {authorization: "${file:absent.token}"}}
              aws:
                type: iam
                principals: [{arn: "arn:aws:iam::123456789012:user/a", accessKeyId: "${env:ABSENT_ID}", secretAccessKey: "${file:absent}"}]
            usagePlans: {basic: {}}
            apiKeys:
              one: {value: "${env:ABSENT_ONE}", usagePlan: basic}
              two: {value: "${env:ABSENT_TWO}", usagePlan: basic}
            """);

        Assert.Equal("21s", envoy.CheckFilter.TextAt("grpc_service/timeout"));
        Assert.Equal(10_000_000, (int?)envoy.CheckFilter.At("with_request_body/max_request_bytes"));
    }

    [Theory]
    [InlineData("url")]
    [InlineData("timeout")]
    [InlineData("caFile")]
    [InlineData("wait")]
    [InlineData("bytes")]
    [InlineData("fallback")]
    public async Task Envoy_AValueThatItNeedsIsAbsent_NamesItAndNoOther(string absent)
    {
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", """
            integrations:
              app: {url: "${env:T_url}", timeout: "${env:T_timeout}", caFile: "${env:T_caFile}"}
            authorizers:
              custom: {type: lambda, url: "${env:T_unneeded}", timeout: "${env:T_wait}"}
              aws:
                type: iam
                maxBodyBytes: ${env:T_bytes}
                principals: [{arn: "arn:aws:iam::123456789012:user/a", accessKeyId: AKIDEXAMPLE, secretAccessKey: example}]
            defaults: {integration: "${env:T_fallback}"}
            routes: {$default: {authorizer: none}}
            """);
        var values = new Dictionary<string, string?>
        {
            ["T_url"] = "https://app.example",
            ["T_timeout"] = "3s",
            ["T_caFile"] = "/ca.pem",
            ["T_wait"] = "20s",
            ["T_bytes"] = "1000",
            ["T_fallback"] = "app",
            [$"T_{absent}"] = null,
        };

        var result = await new Cli("envoy") { Folder = folder.Root, Environment = values }.Run();

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Contains($"T_{absent}", result.Stderr);
        Assert.DoesNotContain("T_unneeded", result.Stderr);
    }
}

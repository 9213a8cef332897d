using static ExtAuthz.EndToEnd.EnvoyConfig.Generated;

namespace ExtAuthz.EndToEnd.EnvoyConfig;

/// <summary>The cases that the reference configs do not have.</summary>
public sealed class ShapeTests
{
    private static readonly string Plain = ConfigFor("http://127.0.0.1:8081");

    [Theory]
    [InlineData("http://10.0.0.7", "STATIC", "10.0.0.7", 80, null)]
    [InlineData("http://[::1]:8081", "STATIC", "::1", 8081, null)]
    [InlineData("https://App.Example/v1", "STRICT_DNS", "app.example", 443, "app.example")]
    [InlineData("http://books:8080", "STRICT_DNS", "books", 8080, "books:8080")]
    [InlineData("http://bücher.example", "STRICT_DNS", "xn--bcher-kva.example", 80, "xn--bcher-kva.example")]
    public async Task Integration_NameOrAddress_OnlyANameRewritesHost(string url, string type, string address, int port, string? host)
    {
        var envoy = await From(ConfigFor(url));

        Assert.Equal(type, envoy.Cluster("integration.app").TextAt("type"));
        AssertSame($"socket_address:\n  address: '{address}'\n  port_value: {port}", envoy.AddressOf("integration.app"));
        Assert.Equal(host, envoy.Routes.Named("app").TextAt("route/host_rewrite_literal"));
    }

    [Theory]
    [InlineData("https://app.example.", "app.example", "DNS", "app.example")]
    [InlineData("https://10.0.0.7:8443", null, "IP_ADDRESS", "10.0.0.7")]
    public async Task Integration_Https_VerifiesChainAndName(string url, string? sni, string kind, string name)
    {
        var tls = (await From(ConfigFor(url))).Cluster("integration.app").At("transport_socket/typed_config");

        Assert.Equal(sni, tls.TextAt("sni"));
        AssertSame(
            $$$"""
            trusted_ca: {filename: /etc/ssl/certs/ca-certificates.crt}
            match_typed_subject_alt_names: [{matcher: {exact: {{{name}}} }, san_type: {{{kind}}}}]
            """,
            tls.At("common_tls_context/validation_context"));
    }

    [Theory]
    [InlineData("1s", "6s")]
    [InlineData("7500ms", "8.5s")]
    [InlineData("1m", "61s")]
    public async Task CheckTimeout_SeveralFunctions_CoversTheSlowest(string slowest, string expected)
    {
        var envoy = await From(Plain + $$"""
            authorizers:
              quick: {type: lambda, url: "http://127.0.0.1:9000", timeout: 500ms}
              slow: {type: lambda, url: "http://127.0.0.1:9000", timeout: {{slowest}}}
            """);

        Assert.Equal(expected, envoy.CheckFilter.TextAt("grpc_service/timeout"));
    }

    [Theory]
    [InlineData("timeout: 1h", "3600s", "3600s")]
    [InlineData("timeout: 0, idleTimeout: 1m", "0s", "60s")]
    [InlineData("idleTimeout: 0", "30s", "0s")]
    public async Task Timeouts_OfAnIntegration_ReachItsRoute(string settings, string timeout, string idleTimeout)
    {
        var route = (await From(Plain.Replace("url:", $"{settings}, url:"))).Routes.Named("app");

        Assert.Equal((timeout, idleTimeout), (route.TextAt("route/timeout"), route.TextAt("route/idle_timeout")));
    }

    [Theory]
    [InlineData("127.0.0.1", "{address: 127.0.0.1, port_value: 8080}")]
    [InlineData("::1", "{address: '::1', port_value: 8080}")]
    [InlineData("[::]", "{address: '::', port_value: 8080, ipv4_compat: true}")]
    public async Task Address_OnlyTheIPv6Wildcard_AlsoTakesIPv4(string address, string expected)
    {
        var envoy = await From(Plain, "--address", address);

        AssertSame(expected, envoy.Root.At("static_resources/listeners/0/address/socket_address"));
    }

    [Fact]
    public async Task Name_WithADot_IsOneLabelInEnvoysMetrics()
    {
        var envoy = await From(Plain.Replace("app", "shop.v2"));

        Assert.Equal("integration_shop_v2", envoy.Cluster("integration.shop.v2").TextAt("alt_stat_name"));
    }

    [Fact]
    public async Task Iam_WithADefaultRoute_BuffersTheLargestBodyAndKeepsOneFallThrough()
    {
        var envoy = await From("""
            x-caller: &caller {arn: "arn:aws:iam::123456789012:user/reports", accessKeyId: AKIDEXAMPLE, secretAccessKey: example}
            integrations: {app: {url: "http://app.example", timeout: 3s}}
            authorizers:
              small: {type: iam, principals: [*caller], maxBodyBytes: 1000}
              large: {type: iam, principals: [*caller], maxBodyBytes: 2000}
            routes: {$default: {authorizer: none, integration: app}}
            """);

        Assert.Equal(2000, (int?)envoy.CheckFilter.At("with_request_body/max_request_bytes"));
        Assert.Equal(
            ["$functions", "app", "$unknown-integration", "$default-unsigned", "$default"],
            envoy.Routes.Items().Select(each => each.TextAt("name")));
        AssertSame(envoy.Routes.At("1/route")!, envoy.Routes.At("4/route"));
        AssertSame(envoy.Routes.At("1/route")!, envoy.Routes.At("3/route"));
    }

    [Fact]
    public async Task Tls_WithoutAClientCa_AsksForNoCertificate()
    {
        var envoy = await From(Plain, "--tls-cert", "a.pem", "--tls-key", "a.key");

        var tls = envoy.FilterChain.At("transport_socket/typed_config");
        Assert.Equal("a.key", tls.TextAt("common_tls_context/tls_certificates/0/private_key/filename"));
        Assert.Null(tls.At("require_client_certificate"));
        Assert.Null(envoy.CheckFilter["include_peer_certificate"]);
    }

    [Fact]
    public async Task Names_ThatLookLikeOtherTypes_StayText()
    {
        string[] names = ["app", "no", "Y", "null", "8080", "1.5", "0x1F", "-", ".inf", "extauthz", "functions", "otlp"];
        var integrations = names.Select(name => $"  \"{name}\": {{url: \"http://127.0.0.1:8081\"}}\n");

        var envoy = await From($"integrations:\n{string.Concat(integrations)}{OneRoute}");

        Assert.All(names, name => Assert.Equal(name, envoy.Routes.Named(name).TextAt("match/dynamic_metadata/0/value/string_match/exact")));
        Assert.All(names, name => Assert.Equal(8081, (int?)envoy.AddressOf($"integration.{name}").At("socket_address/port_value")));
        Assert.Equal(9191, (int?)envoy.AddressOf("extauthz").At("socket_address/port_value"));
    }

    [Fact]
    public async Task Paths_WithYamlSyntax_StayText()
    {
        const string Path = "C:\\tls\\\"a\"}, b: [c] #d\n\n  admin: *e\t\u0085\u2028é😀 ";

        var envoy = await From(Plain, "--tls-cert", Path, "--tls-key", "off", "--check", $"unix:{Path}");

        var files = envoy.FilterChain.At("transport_socket/typed_config/common_tls_context/tls_certificates/0");
        Assert.Equal((Path, "off"), (files.TextAt("certificate_chain/filename"), files.TextAt("private_key/filename")));
        Assert.Equal(Path, envoy.AddressOf("extauthz").TextAt("pipe/path"));
    }
}

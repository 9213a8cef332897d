using ExtAuthz.EndToEnd.EnvoyConfig;

namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>The real executable, with each manifest's own arguments, variables and ConfigMap.</summary>
[Slow]
public sealed class PodTests
{
    private const string Key = "partner-Key-0123456789abcdef";

    [Theory]
    [MemberData(nameof(Manifests.All), MemberType = typeof(Manifests))]
    public async Task Serve_AsTheManifestSays_PassesItsProbesAndProtectsTheApp(string folder)
    {
        var manifests = await Manifests.Render(folder);
        await using var issuer = await LocalIssuer.Start();
        await using var collector = await Collector.Start(grpc: true);
        await using var redis = folder == Manifests.Edge ? await RedisServer.Start() : null;
        using var pod = Pod(manifests, issuer.Url, new Uri(collector.Url).Authority, redis?.Address);
        await using var service = await pod.Serve();
        await service.WaitForEvent("keys_loaded");

        foreach (var probe in new[] { "startupProbe", "readinessProbe", "livenessProbe" })
        {
            Assert.Equal(200, (int)(await service.GetAdmin(manifests.Container("extauthz").TextAt($"{probe}/httpGet/path")!)).Status);
        }

        var token = issuer.Mint(new { aud = "books" });
        Assert.Equal((200, "allowed"), (await service.Check("GET /uuid")).Outcome);
        Assert.Equal((403, "bad_api_key"), (await service.Check("GET /headers")).Outcome);
        Assert.Equal((200, "allowed"), (await service.Check(Request.Get("/headers").Header("x-api-key", Key))).Outcome);
        Assert.Equal((401, "missing_identity"), (await service.Check("GET /anything/1")).Outcome);
        Assert.Equal("alice", (await service.Check("GET /anything/1", token)).Backend.Headers["x-auth-principal"]);
        Assert.Equal((403, "missing_scope"), (await service.Check("POST /anything/1", token)).Outcome);
        Assert.Equal((404, "no_route"), (await service.Check("GET /env")).Outcome);
        await (redis is null ? Task.CompletedTask : service.WaitForEvent("redis_up"));
        Assert.Equal(0, await service.Stop());
        Assert.DoesNotContain(service.Process.Output, line => line.Contains("config_warning"));
        await collector.WaitForSpan("extauthz.check");
    }

    [Theory]
    [InlineData(Manifests.Sidecar)]
    [InlineData(Manifests.Edge)]
    public async Task EnvoyConfig_WrittenWithoutSecrets_IsWhereEnvoyLooksAndNamesTheServicesSocket(string folder)
    {
        var manifests = await Manifests.Render(folder);
        var nowhere = $"127.0.0.1:{Ports.Closed}";
        using var pod = Pod(manifests, $"http://{nowhere}", nowhere, nowhere);
        var container = manifests.Container("envoy");

        (await pod.Run("envoy-config")).EnsureSuccess();

        var path = container["args"].Items().Select(argument => (string)argument!).SkipWhile(text => text != "--config-path").ElementAt(1);
        var envoy = new Generated(File.ReadAllText(pod.AsSeenBy("envoy", path)));
        var listen = manifests.Container("extauthz")["env"].Named("EXTAUTHZ_LISTEN").TextAt("value")!;
        Assert.Equal(pod.AsSeenBy("extauthz", listen), pod.AsSeenBy("envoy", $"unix:{envoy.AddressOf("extauthz").TextAt("pipe/path")}"));
        Assert.Equal(
            (int?)container["ports"].Named("api")["containerPort"],
            (int?)envoy.Root.At("static_resources/listeners/0/address/socket_address/port_value"));
        Assert.Equal(Ports.Closed, (int?)envoy.AddressOf("otlp").At("socket_address/port_value"));
        var key = envoy.FilterChain.TextAt("transport_socket/typed_config/common_tls_context/tls_certificates/0/private_key/filename");
        Assert.Equal(folder == Manifests.Edge, key is not null && Directory.Exists(Path.GetDirectoryName(pod.AsSeenBy("envoy", key))));
    }

    [Fact]
    public async Task EnvoysPreStopHook_RunByBash_AsksTheAdminPortToDrain()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This test needs bash.");
        var envoy = (await Manifests.Render(Manifests.Sidecar)).Container("envoy");
        await using var admin = await StubServer.Start();
        var port = YamlJson.Load("envoy/envoy.yaml").At("admin/address/socket_address/port_value");
        string[] hook = [.. envoy.At("lifecycle/preStop/exec/command").Items().Select(word => (string)word!)];
        Assert.Contains($"/dev/tcp/127.0.0.1/{port}\n", hook[^1]);

        await using var running = new Command(hook[0], [.. hook[1..^1], hook[^1].Replace($"{port}", $"{new Uri(admin.Url).Port}")]).Start();

        await admin.WaitForRequests(1);
        Assert.Equal(("POST", "/drain_listeners?graceful"), (admin.Requests[0].Method, admin.Requests[0].Target));
    }

    private static LocalPod Pod(Manifests manifests, string issuer, string collector, string? redis)
    {
        var standIns = new Dictionary<string, string>
        {
            ["https://login.example/"] = issuer,
            ["otel-collector.observability.svc.cluster.local:4317"] = collector,
        };
        if (manifests.OfKind("Service").SingleOrDefault(service => service.TextAt("metadata/name") == "redis") is { } service)
        {
            standIns[$"redis:{service.At("spec/ports/0/port")}"] = redis!;
        }

        // An address that changed in the manifests would otherwise be called for real.
        var everything = string.Concat(manifests.Objects.Select(each => each.ToJsonString()));
        Assert.All(standIns.Keys, address => Assert.Contains(address, everything));
        return new LocalPod(manifests, new() { ["partner-key"] = Key }, standIns);
    }
}

using ExtAuthz.EndToEnd.EnvoyConfig;

namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>The real executable, with each manifest's own arguments, variables and ConfigMap.</summary>
[Slow]
public sealed class PodTests
{
    private const string Key = "partner-Key-0123456789abcdef";

    private static string Nowhere => $"127.0.0.1:{Ports.Closed}";

    [Theory]
    [MemberData(nameof(Manifests.All), MemberType = typeof(Manifests))]
    public async Task Serve_AsTheManifestSays_PassesItsProbesAndProtectsTheApp(string source)
    {
        var manifests = await Manifests.Render(source);
        await using var issuer = await LocalIssuer.Start();
        await using var collector = await Collector.Start(grpc: true);
        await using var redis = UsesRedis(manifests) ? await RedisServer.Start() : null;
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
    [MemberData(nameof(Manifests.WithEnvoy), MemberType = typeof(Manifests))]
    public async Task EnvoyConfig_OfTheInitContainer_IsWhereEnvoyLooksAndNamesTheServicesSockets(string source)
    {
        var manifests = await Manifests.Render(source);
        using var pod = Pod(manifests, $"http://{Nowhere}", Nowhere, Nowhere);
        var variables = manifests.Container("extauthz")["env"];

        await pod.Initialize();

        var envoy = Bootstrap(manifests, pod);
        foreach (var (cluster, variable) in new[] { ("extauthz", "EXTAUTHZ_LISTEN"), ("functions", "EXTAUTHZ_FUNCTIONS") })
        {
            Assert.Equal(
                pod.AsSeenBy("extauthz", variables.Named(variable).TextAt("value")!),
                pod.AsSeenBy("envoy", $"unix:{envoy.AddressOf(cluster).TextAt("pipe/path")}"));
        }

        Assert.Equal(
            (int?)manifests.Container("envoy")["ports"].Named("api")["containerPort"],
            (int?)envoy.Root.At("static_resources/listeners/0/address/socket_address/port_value"));
        Assert.Equal(Ports.Closed, (int?)envoy.AddressOf("otlp").At("socket_address/port_value"));
    }

    [Theory]
    [InlineData(Manifests.Sidecar, "512Mi", 256, false)]
    [InlineData(Manifests.Edge, "512Mi", 256, false)]
    [InlineData(Manifests.EdgeWithProxyProtocol, "512Mi", 256, true)]
    [InlineData(Manifests.ChartGateway, "1.5Gi", 768, true)]
    [InlineData(Manifests.ChartSidecar, "512Mi", 256, false)]
    public async Task EnvoyConfig_OfTheInitContainer_LimitsTheHeap_AndTrustsTheProxyProtocolOnlyFromNamedPeers(
        string source, string limit, long heapMebibytes, bool usesProxyProtocol)
    {
        var manifests = await Manifests.Render(source);
        using var pod = Pod(manifests, $"http://{Nowhere}", Nowhere, Nowhere);
        var policy = manifests.OfKind("NetworkPolicy").Single(each => (int?)each.At("spec/ingress/0/ports/0/port") == 8080);

        await pod.Initialize();

        var bootstrap = Bootstrap(manifests, pod).Root.ToJsonString();
        Assert.Equal(limit, manifests.Container("envoy").TextAt("resources/limits/memory"));
        Assert.Contains($"\"max_heap_size_bytes\":{heapMebibytes * 1024 * 1024}}}", bootstrap);
        Assert.Equal(usesProxyProtocol, bootstrap.Contains("envoy.filters.listener.proxy_protocol"));
        Assert.Equal(usesProxyProtocol, policy.At("spec/ingress/0/from").Items().Any());
    }

    [Theory]
    [InlineData(Manifests.Edge, "certificate.yaml", "tls_certificate/private_key/filename")]
    [InlineData(Manifests.ChartGateway, "certificate.yaml", "tls_certificate/private_key/filename")]
    [InlineData(Manifests.ChartGateway, "client-ca.yaml", "validation_context/trusted_ca/filename")]
    public async Task TlsFiles_ThatEnvoyWatches_AreInAWholeVolumeOfEnvoys(string source, string file, string setting)
    {
        var manifests = await Manifests.Render(source);
        using var pod = Pod(manifests, $"http://{Nowhere}", Nowhere, Nowhere);

        await pod.Initialize();

        var path = YamlJson.Parse(File.ReadAllText(pod.AsSeenBy("envoy", $"/etc/envoy/{file}"))).TextAt($"resources/0/{setting}")!;
        var mounts = manifests.Container("envoy")["volumeMounts"].Items();
        var mount = Assert.Single(mounts, each => path.StartsWith($"{each.TextAt("mountPath")}/", StringComparison.Ordinal));
        Assert.Null(mount["subPath"]);
        Assert.NotNull(manifests.ServicePod.At("spec/volumes").Named(mount.TextAt("name")!)["secret"]);
    }

    [Theory]
    [InlineData(Manifests.Sidecar)]
    [InlineData(Manifests.ChartSidecar)]
    public async Task NewIntegrations_InTheConfigMap_ReachEnvoysFolderAndTheBridgeWithNoRestart(string source)
    {
        var manifests = await Manifests.Render(source);
        using var pod = Pod(manifests, $"http://{Nowhere}", Nowhere, Nowhere);
        await using var service = await pod.Serve();
        var config = Path.GetRelativePath(service.Folder.Root, pod.AsSeenBy("extauthz", "/etc/extauthz/extauthz.yaml"));
        await using var function = await StubServer.Start();
        function.Reply("\"done\"");

        service.Folder.Write(config, $$"""
            integrations:
              app: {url: "http://{{Nowhere}}"}
              orders: {type: lambda, url: "{{function.Url}}"}
            routes:
              GET /app: {authorizer: none, integration: app}
              GET /orders: {authorizer: none, integration: orders}
            """);

        await service.WaitForEvent("reloaded");
        using var bridge = await BridgeClient.Of(service);
        Assert.Equal("done", (await bridge.Send(Request.Get("/orders"))).Body);
        Assert.True(File.Exists(pod.AsSeenBy("envoy", Bootstrap(manifests, pod).AddressOf("functions").TextAt("pipe/path")!)));
        Assert.Contains($"app@http://{Nowhere}", File.ReadAllText(pod.AsSeenBy("envoy", "/etc/envoy/routes.yaml")));
        Assert.NotEqual(true, (bool?)manifests.Container("extauthz")["volumeMounts"].Named("envoy-config")["readOnly"]);
    }

    [Theory]
    [InlineData(Manifests.Sidecar)]
    [InlineData(Manifests.ChartGateway)]
    public async Task EnvoysPreStopHook_RunByBash_AsksTheAdminPortToDrain(string source)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "This test needs bash.");
        var envoy = (await Manifests.Render(source)).Container("envoy");
        await using var admin = await StubServer.Start();
        var port = YamlJson.Load("envoy/envoy.yaml").At("admin/address/socket_address/port_value");
        string[] hook = [.. envoy.At("lifecycle/preStop/exec/command").Items().Select(word => (string)word!)];
        Assert.Contains($"/dev/tcp/127.0.0.1/{port}\n", hook[^1]);

        await using var running = new Command(hook[0], [.. hook[1..^1], hook[^1].Replace($"{port}", $"{new Uri(admin.Url).Port}")]).Start();

        await admin.WaitForRequests(1);
        Assert.Equal(("POST", "/drain_listeners?graceful"), (admin.Requests[0].Method, admin.Requests[0].Target));
    }

    private static bool UsesRedis(Manifests manifests) =>
        manifests.Container("extauthz")["env"].Items().Any(variable => variable.TextAt("name") == "EXTAUTHZ_REDIS");

    private static Generated Bootstrap(Manifests manifests, LocalPod pod)
    {
        var path = Manifests.ArgumentsOf(manifests.Container("envoy")).SkipWhile(text => text != "--config-path").ElementAt(1);
        return new Generated(File.ReadAllText(pod.AsSeenBy("envoy", path)));
    }

    private static LocalPod Pod(Manifests manifests, string issuer, string collector, string? redis)
    {
        var standIns = new Dictionary<string, string> { ["otel-collector.observability.svc.cluster.local:4317"] = collector };
        if (UsesRedis(manifests))
        {
            standIns["redis:6379"] = redis!;
        }

        // An address that changed in the manifests would otherwise be called for real.
        Assert.All(standIns.Keys, address => Assert.Contains(address, manifests.Yaml));

        // As in an imported config, variables give the issuer and the backend. Envoy's config needs the second.
        standIns["https://login.example/"] = "${env:APIGW_ISSUER}";
        standIns["http://127.0.0.1:8081"] = "${env:APIGW_BACKEND}";
        standIns["http://books"] = "${env:APIGW_BACKEND}";
        var secrets = new Dictionary<string, Dictionary<string, string>>
        {
            ["extauthz"] = new() { ["partner-key"] = Key },
            ["extauthz-env"] = new() { ["APIGW_ISSUER"] = issuer, ["APIGW_BACKEND"] = $"http://{Nowhere}" },
        };
        var pod = new LocalPod(manifests, secrets, standIns);
        Assert.Contains("${env:APIGW_ISSUER}", File.ReadAllText(pod.AsSeenBy("extauthz", "/etc/extauthz/extauthz.yaml")));
        return pod;
    }
}

using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Deployment;

public sealed class ManifestTests
{
    [Fact]
    [Slow]
    public async Task Manifests_Rendered_FitTheirSchemas()
    {
        NodeJs.SkipIfAbsent();
        var rendered = await Task.WhenAll(Manifests.Folders.Select(Manifests.Render));
        JsonNode[] others =
        [
            YamlJson.Load($"{Manifests.Istio}/service-entry.yaml"),
            YamlJson.Parse("{apiVersion: v1, kind: Service, spec: {selecter: {app: books}}}"),
            YamlJson.Parse("{apiVersion: v1, kind: ConfigMap, data: {port: 80}}"),
        ];

        var faults = await NodeJs.Call("kubernetes/validate.mjs", rendered.SelectMany(each => each.Objects).Concat(others));

        // kubernetes-models has no companion for Envoy Gateway's own kinds.
        Assert.Equal(
            ["SecurityPolicy: no schema", "Service: unknown field /spec/selecter", "ConfigMap: data/data/port must be string"],
            faults.Items().Select(fault => (string?)fault));
    }

    [Theory]
    [MemberData(nameof(Manifests.AllAndPortal), MemberType = typeof(Manifests))]
    public async Task Containers_All_AreUnprivilegedAndSized(string source)
    {
        var containers = (await Manifests.Render(source)).Pods.SelectMany(Manifests.ContainersOf).ToList();

        Assert.NotEmpty(containers);
        Assert.All(containers, container =>
        {
            var security = container["securityContext"];
            Assert.True((bool?)security.At("runAsNonRoot") & (bool?)security.At("readOnlyRootFilesystem"));
            Assert.False((bool?)security.At("allowPrivilegeEscalation"));
            Assert.Equal(("ALL", "RuntimeDefault"), (security.TextAt("capabilities/drop/0"), security.TextAt("seccompProfile/type")));
            Assert.All(["requests/cpu", "requests/memory", "limits/memory"], path => Assert.NotNull(container.At($"resources/{path}")));
            Assert.Matches(":(?!latest)", container.TextAt("image"));
        });
    }

    [Theory]
    [MemberData(nameof(Manifests.AllAndPortal), MemberType = typeof(Manifests))]
    public async Task ServicesAndProbes_EachPort_IsOneThatThePodHas(string source)
    {
        var manifests = await Manifests.Render(source);
        var extauthz = manifests.Container("extauthz");

        // Istio's proxy adds its port later.
        Assert.All(source == Manifests.Istio ? [] : manifests.OfKind("Service"), service => Assert.Contains(
            service.TextAt("spec/ports/0/targetPort"),
            PortsOf(manifests.PodSelectedBy(service.At("spec/selector"))).Select(port => port.TextAt("name"))));
        Assert.All(["startupProbe", "readinessProbe", "livenessProbe"], probe => Assert.Equal(
            $"0.0.0.0:{extauthz["ports"].Named(extauthz.TextAt($"{probe}/httpGet/port")!)["containerPort"]}",
            Variable(extauthz, "EXTAUTHZ_ADMIN")));
    }

    [Theory]
    [InlineData(Manifests.Sidecar, "books 8080")]
    [InlineData(Manifests.Edge, "edge 8080")]
    [InlineData(Manifests.EdgeWithProxyProtocol, null)]
    [InlineData(Manifests.Istio, "books 8080")]
    [InlineData(Manifests.EnvoyGateway, null)]
    public async Task NetworkPolicies_CoverEveryPod_AndOpenOnlyEnvoyToAll(string folder, string? expected)
    {
        var manifests = await Manifests.Render(folder);
        var policies = manifests.OfKind("NetworkPolicy").ToList();

        var open =
            from policy in policies
            from rule in policy.At("spec/ingress").Items()
            where !rule["from"].Items().Any()
            let ports = string.Join(',', rule["ports"].Items().Select(port => port["port"]))
            select $"{policy.At("spec/podSelector/matchLabels/app")} {ports}";

        Assert.Equal(expected, open.SingleOrDefault());
        Assert.Empty(manifests.Pods.Except(policies.Select(policy => manifests.PodSelectedBy(policy.At("spec/podSelector/matchLabels")))));
    }

    [Theory]
    [MemberData(nameof(Manifests.Kustomizations), MemberType = typeof(Manifests))]
    public async Task PortForward_ToTheAppsService_DoesNotReachTheAppItself(string folder)
    {
        var manifests = await Manifests.Render(folder);
        var app = manifests.Container("books");
        var target = manifests.Get("Service", "books").At("spec/ports/0/targetPort")!.ToString();

        // A forward connects to loopback inside the pod.
        var listensOnLoopback = app["env"].Named("HOST").TextAt("valueFrom/fieldRef/fieldPath") != "status.podIP";
        var targetsTheApp = target == Variable(app, "PORT") || app["ports"].Items().Any(port => port.TextAt("name") == target);

        Assert.False(listensOnLoopback && targetsTheApp);
    }

    [Theory]
    [MemberData(nameof(Manifests.All), MemberType = typeof(Manifests))]
    public async Task ServicesPod_HasAServiceAccountOfItsOwn(string source)
    {
        var manifests = await Manifests.Render(source);

        var accounts = manifests.OfKind("ServiceAccount").Select(account => account.TextAt("metadata/name"));

        Assert.Contains(manifests.ServicePod.TextAt("spec/serviceAccountName"), accounts);
    }

    [Theory]
    [InlineData(Manifests.Edge)]
    [InlineData(Manifests.EdgeWithProxyProtocol)]
    public async Task Edge_Redis_IsTheOverlaysOwn(string folder)
    {
        var manifests = await Manifests.Render(folder);

        var port = manifests.Get("Service", "redis").At("spec/ports/0/port");

        Assert.Equal($"redis:{port}", Variable(manifests.Container("extauthz"), "EXTAUTHZ_REDIS"));
    }

    [Fact]
    public async Task Sidecar_App_ListensOnLoopbackWhereTheConfigSendsRequests()
    {
        var manifests = await Manifests.Render(Manifests.Sidecar);
        var app = manifests.Container("books");

        var config = YamlJson.Parse(manifests.Get("ConfigMap", "extauthz").TextAt("data/extauthz.yaml")!);

        Assert.Equal("127.0.0.1", Variable(app, "HOST"));
        Assert.Equal($"http://127.0.0.1:{Variable(app, "PORT")}", config.TextAt("integrations/books/url"));
        Assert.Equal("api", manifests.Get("Service", "books").TextAt("spec/ports/0/targetPort"));
        Assert.Equal("Always", manifests.ServicePod.At("spec/initContainers").Named("extauthz").TextAt("restartPolicy"));
    }

    [Fact]
    public async Task Istio_PolicyProviderAndServiceEntry_LeadToTheService()
    {
        var manifests = await Manifests.Render(Manifests.Istio);
        var policy = manifests.OfKind("AuthorizationPolicy").Single();
        var serviceEntry = YamlJson.Load($"{Manifests.Istio}/service-entry.yaml");
        var entry = serviceEntry["spec"];

        var provider = YamlJson.Load($"{Manifests.Istio}/mesh.yaml").At("spec/meshConfig/extensionProviders")
            .Named(policy.TextAt("spec/provider/name")!)["envoyExtAuthzGrpc"];

        Assert.Same(manifests.ServicePod, manifests.PodSelectedBy(policy.At("spec/selector/matchLabels")));
        Assert.Empty(manifests.OfKind("ServiceEntry"));
        Assert.Equal($"{serviceEntry.At("metadata/namespace")}/{entry.At("hosts/0")}", provider.TextAt("service"));
        Assert.Equal((int?)entry.At("ports/0/number"), (int?)provider.At("port"));
        Assert.Equal(
            $"{entry.At("endpoints/0/address")}:{provider.At("port")}", Variable(manifests.Container("extauthz"), "EXTAUTHZ_LISTEN"));
        Assert.False((bool?)provider.At("failOpen"));
    }

    [Fact]
    public async Task Istio_App_IsReachedOnlyThroughTheProxy()
    {
        var manifests = await Manifests.Render(Manifests.Istio);
        var app = manifests.Container("books");

        var ingress = Assert.Single(manifests.Get("Sidecar", "books").At("spec/ingress").Items());

        Assert.Equal("127.0.0.1", Variable(app, "HOST"));
        Assert.Equal($"127.0.0.1:{Variable(app, "PORT")}", ingress.TextAt("defaultEndpoint"));
        Assert.Equal((int?)ingress.At("port/number"), (int?)manifests.Get("Service", "books").At("spec/ports/0/targetPort"));
    }

    [Fact]
    public async Task EnvoyGateway_SecurityPolicy_CoversTheRouteAndLeadsToTheService()
    {
        var manifests = await Manifests.Render(Manifests.EnvoyGateway);
        var policy = manifests.OfKind("SecurityPolicy").Single()["spec"];
        var extauthz = manifests.ServicePod.At("spec/containers").Named("extauthz");

        var port = manifests.Get("Service", policy.TextAt("extAuth/grpc/backendRefs/0/name")).At("spec/ports/0");

        Assert.Equal(
            manifests.OfKind("Gateway").Concat(manifests.OfKind("HTTPRoute")),
            policy.At("targetRefs").Items().Select(target => manifests.Get(target.TextAt("kind")!, target.TextAt("name"))));
        Assert.All(
            ["maxConnections", "maxPendingRequests", "maxParallelRequests"],
            limit => Assert.Equal(50_000, (int?)policy.At($"extAuth/grpc/backendSettings/circuitBreaker/{limit}")));
        Assert.Equal((int?)port.At("port"), (int?)policy.At("extAuth/grpc/backendRefs/0/port"));
        Assert.Equal(
            $"0.0.0.0:{extauthz["ports"].Named(port.TextAt("targetPort")!)["containerPort"]}", Variable(extauthz, "EXTAUTHZ_LISTEN"));
        Assert.False((bool?)policy.At("extAuth/failOpen"));
        Assert.Null(extauthz["restartPolicy"]);
    }

    private static IEnumerable<JsonNode> PortsOf(JsonNode pod) => Manifests.ContainersOf(pod).SelectMany(each => each["ports"].Items());

    private static string? Variable(JsonNode container, string name) => container["env"].Named(name).TextAt("value");
}

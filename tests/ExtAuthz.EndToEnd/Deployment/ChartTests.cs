using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Deployment;

[Slow]
public sealed partial class ChartTests
{
    private const string Peers = """[{"podSelector": {"matchLabels": {"app": "proxy"}}}]""";

    [Theory]
    [InlineData("mode: gatway", "/mode")]
    [InlineData("networkPolicies: {}", "networkPolicies")]
    [InlineData("tls: {secretname: edge-tls}", "secretname")]
    [InlineData("tls: null", "tls")]
    [InlineData("shadow: 'false'", "/shadow")]
    [InlineData("tls: {enabled: true, secretName: ''}", "tls.enabled and tls.secretName")]
    [InlineData("tls: {secretName: a}", "tls.enabled and tls.secretName")]
    [InlineData("tls: {enabled: true, secretName: a, mutual: true}", "tls.mutual and tls.clientCaSecretName")]
    [InlineData("tls: {enabled: true, secretName: a, mutual: null, clientCaSecretName: b}", "mutual")]
    [InlineData("tls: {enabled: true, secretName: a, clientCaSecretName: b}", "tls.mutual and tls.clientCaSecretName")]
    [InlineData("tls: {mutual: true, clientCaSecretName: b}", "tls.mutual needs TLS")]
    [InlineData("networkPolicy: {enabled: null}", "enabled")]
    [InlineData("networkPolicy: {from: null}", "from")]
    [InlineData("networkPolicy: {from: [{}]}", "/networkPolicy/from/0")]
    [InlineData("networkPolicy: {from: [{namespaceSelector: {}}]}", "/networkPolicy/from/0")]
    [InlineData("networkPolicy: {from: [{namespaceSelector: {matchLabel: {a: b}}}]}", "/networkPolicy/from/0")]
    [InlineData("networkPolicy: {from: [{namespaceSelector: {matchLabels: {a: null}}}]}", "/networkPolicy/from/0")]
    [InlineData("networkPolicy: {adminFrom: [{podSelector: {matchLabels: {}}}]}", "/networkPolicy/adminFrom/0")]
    [InlineData("networkPolicy: {enabled: false, from: " + Peers + "}", "would not be enforced")]
    [InlineData("podLabels: {extauthz: other}", "podLabels cannot set")]
    [InlineData("podMonitor: {enabled: true}", "networkPolicy.adminFrom")]
    [InlineData("envoy: {proxyProtocol: true}", "Envoy trusts any peer")]
    [InlineData("envoy: {behindProxy: true}", "Envoy trusts any peer")]
    [InlineData("envoy: {port: 9192}", "/envoy/port")]
    [InlineData("envoy: {resources: {limits: {memory: null}}}", "memory")]
    [InlineData("envoy: {resources: {limits: {memory: 512m}}}", "write it in Mi")]
    [InlineData("envoy: {resources: {limits: {memory: 16Mi}}}", "too little")]
    [InlineData("env: [{name: EXTAUTHZ_LISTEN, value: '0.0.0.0:8080'}]", "env cannot set EXTAUTHZ_LISTEN")]
    [InlineData("envFrom: [{secretref: {name: a}}]", "/envFrom/0")]
    [InlineData("files: {extauthz.yaml: other}", "files cannot hold")]
    [InlineData("redis: {address: 'redis:6379,Password=secret'}", "put it in a Secret")]
    [InlineData("redis: {address: 'redis:6379', secretName: a}", "keep one")]
    [InlineData("tracing: {address: 'http://collector:4317'}", "/tracing/address")]
    [InlineData("serviceAccount: {create: false}", "serviceAccount.name")]
    [InlineData("serviceAccount: {create: false, name: a, annotations: {a: b}}", "would be ignored")]
    [InlineData("autoscaling: {minReplicas: 11}", "lower it")]
    [InlineData("mode: service", "any pod could send checks")]
    [InlineData("mode: service\nservice: {type: LoadBalancer}", "keep service.type ClusterIP")]
    [InlineData("mode: service\ntls: {enabled: true, secretName: a}", "has no Envoy")]
    public async Task Values_EmptyMistypedOrUnenforced_AreRefused(string values, string expected)
    {
        using var folder = new TempFolder();

        var result = await Chart.Render("--values", folder.Write("values.yaml", values));

        AssertRefused(expected, result);
    }

    [Theory]
    [InlineData("config=", "config is empty")]
    [InlineData("config=k8s/extauthz.yaml", "use --set-file")]
    [InlineData("config.routes=a", "/config")]
    public async Task Config_ThatIsNotAFilesText_IsRefused(string value, string expected) =>
        AssertRefused(expected, await Chart.Helm("template", Chart.Folder, "--set", value));

    [Theory]
    [InlineData("extauthz.mode=gateway", "need mode: sidecar")]
    [InlineData("extauthz.networkPolicy.enabled=null", "enabled")]
    [InlineData("extauthz.tls.mutual=true", "go together")]
    public async Task Sidecar_WithBadValuesInTheParent_IsRefused(string value, string expected) =>
        AssertRefused(expected, await Chart.RenderParent("--set", value));

    [Theory]
    [InlineData(Manifests.ChartGateway, "8080 from peers, 9192 from peers")]
    [InlineData(Manifests.ChartService, "9191 from peers")]
    [InlineData(Manifests.ChartSidecar, "8080 from anyone")]
    public async Task NetworkPolicy_SelectsThePod_AndOpensOnlyEnvoyToAnyone(string source, string expected)
    {
        var manifests = await Manifests.Render(source);
        var policy = manifests.OfKind("NetworkPolicy").Single();

        var rules = policy.At("spec/ingress").Items()
            .Select(rule => $"{rule["ports"].Items().Single()["port"]} from {(rule["from"].Items().Any() ? "peers" : "anyone")}");

        Assert.Same(manifests.ServicePod, manifests.PodSelectedBy(policy.At("spec/podSelector/matchLabels")));
        Assert.Equal(expected, string.Join(", ", rules));
    }

    [Fact]
    public async Task Gateway_WithEveryFeature_PointsEachObjectAtItsPods()
    {
        var manifests = await Manifests.Render(Manifests.ChartGateway);

        var scaled = manifests.Get("Deployment", manifests.OfKind("HorizontalPodAutoscaler").Single().TextAt("spec/scaleTargetRef/name"));

        Assert.Null(scaled.At("spec/replicas"));
        Assert.All(["PodDisruptionBudget", "PodMonitor"], kind => Assert.Same(
            manifests.ServicePod, manifests.PodSelectedBy(manifests.OfKind(kind).Single().At("spec/selector/matchLabels"))));
        Assert.NotNull(manifests.OfKind("ServiceAccount").Single().At("metadata/annotations")!["eks.amazonaws.com/role-arn"]);
        Assert.All(
            ["envoy-config", "extauthz"], name => Assert.Equal("prod", manifests.Container(name)["env"].Named("STAGE").TextAt("value")));
    }

    [Fact]
    public async Task Gateway_WithAnotherPortAndARedisSecret_UsesThemThroughout()
    {
        var result = await Chart.Render("--set", "envoy.port=8443,redis.secretName=redis");

        var manifests = new Manifests(result.EnsureSuccess().Stdout);
        var variables = manifests.Container("extauthz")["env"];
        Assert.Contains("--port=8443", Manifests.ArgumentsOf(manifests.Container("envoy-config")));
        Assert.Equal(8443, (int?)manifests.Container("envoy").At("ports/0/containerPort"));
        Assert.Equal(8443, (int?)manifests.OfKind("NetworkPolicy").Single().At("spec/ingress/0/ports/0/port"));
        Assert.Equal("redis", variables.Named("EXTAUTHZ_REDIS").TextAt("valueFrom/secretKeyRef/name"));
        Assert.Equal("false", variables.Named("EXTAUTHZ_SHADOW").TextAt("value"));
    }

    [Fact]
    public async Task Names_OfLongReleasesThatStartAlike_DifferAndFit()
    {
        var names = new List<string>();
        foreach (var release in new[] { new string('a', 53), new string('a', 52) + "b" })
        {
            var result = await Chart.Helm("template", release, Chart.Folder, "--set-file", "config=k8s/extauthz.yaml");
            names.AddRange(new Manifests(result.EnsureSuccess().Stdout).OfKind("Service").Select(each => each.TextAt("metadata/name")!));
        }

        Assert.Equal(4, names.Distinct().Count());
        Assert.All(names, name => Assert.InRange(name.Length, 1, 63));
    }

    [Fact]
    public async Task Lint_Strict_Passes() =>
        (await Chart.Helm("lint", "--strict", Chart.Folder, "--set-file", "config=k8s/extauthz.yaml")).EnsureSuccess();

    [Theory]
    [InlineData("routes: {GET /a: {authorizer: none}, 'POST /b/{id}/{proxy+}': {authorizer: users}}", "POST /b/1/1")]
    [InlineData("defaults: {authorizer: users}\nstages: {prod: {}}\nroutes:\n  ANY /a:\n", "GET /prod/a")]
    [InlineData("defaults: {authorizer: users}\nroutes:\n  GET /$(id):\n  GET /b:\n", "GET /b")]
    public async Task Notes_ShowARequest_ThatGets401(string routes, string expected)
    {
        var config = $$"""
            authorizers:
              users: {type: jwt, issuer: "http://127.0.0.1:{{Ports.Closed}}", audience: api}
            {{routes}}
            """;

        var curl = CurlLine().Match(await Notes(config));

        var method = curl.Groups["method"].Value;
        var path = curl.Groups["path"].Value;
        Assert.Equal(expected, $"{method} {path}");
        Assert.Equal(401, (int?)(await Cli.RunWith(config, "explain", method, path, "--json")).Json["status"]);
    }

    [Theory]
    [InlineData("routes: {GET /a: {authorizer: none}}")]
    [InlineData("routes: [a]\nauthorizers: 1\nstages: text")]
    [InlineData("not: [yaml")]
    public async Task Notes_WithNoProtectedRoute_ShowAPlaceholder(string config) =>
        Assert.Equal("/A/ROUTE/THAT/NEEDS/A/TOKEN", CurlLine().Match(await Notes(config)).Groups["path"].Value);

    [Theory]
    [InlineData("shadow=true", "WARNING: shadow is on")]
    [InlineData("networkPolicy.enabled=false", "WARNING: there is no NetworkPolicy")]
    [InlineData("service.type=NodePort", "WARNING: the Service is open")]
    [InlineData("mode=service,networkPolicy.from[0].ipBlock.cidr=192.0.2.0/24", "-- extauthz explain GET /anything/1")]
    [InlineData("mode=service,networkPolicy.enabled=false", "WARNING: the config has integrations")]
    [InlineData("tls.enabled=true,tls.secretName=a", "port-forward service/api-extauthz 8080:443")]
    public async Task Notes_FollowTheValues(string values, string expected) =>
        Assert.Contains(expected, await Notes(Repository.Read("k8s/extauthz.yaml"), "--set", values));

    private static void AssertRefused(string expected, CommandResult result)
    {
        Assert.Equal(1, result.ExitCode);
        Assert.Contains(expected, result.Stderr);
    }

    private static async Task<string> Notes(string config, params string[] flags)
    {
        var version = (await Chart.Helm("version", "--short")).Stdout;
        Assert.SkipWhen(version.StartsWith("v3.", StringComparison.Ordinal), "This test needs Helm 4, which prints notes with no cluster.");
        using var folder = new TempFolder();
        var path = folder.Write("extauthz.yaml", config);
        var result = await Chart.Helm(["install", "api", Chart.Folder, "--dry-run=client", "--set-file", $"config={path}", .. flags]);
        return result.EnsureSuccess().Stdout.Split("\nNOTES:\n")[1];
    }

    [GeneratedRegex(@"curl -i -X (?<method>\w+) .*127\.0\.0\.1:8080(?<path>\S+)")]
    private static partial Regex CurlLine();
}

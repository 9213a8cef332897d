using System.Text;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Deployment;

[Slow]
public sealed class ApiServerTests(ApiServer server) : IClassFixture<ApiServer>
{
    [Theory]
    [MemberData(nameof(Manifests.AllAndPortal), MemberType = typeof(Manifests))]
    public async Task Manifests_AppliedStrictly_AreTaken_AndTheirPodsAreAdmitted(string source)
    {
        var manifests = await Manifests.Render(source);
        var space = await server.CreateNamespace();

        // Helm rendered the chart for the namespace "default".
        var applied = await space.Apply(manifests.Yaml.Replace("namespace: \"default\"", $"namespace: {space.Name}"));

        applied.EnsureSuccess();
        await space.AssertAdmitsPods();
    }

    [Fact]
    public void Kustomizations_InTheRepository_AreAllInTheTests()
    {
        var overlays = Directory.GetDirectories(Repository.PathOf("k8s/overlays")).Select(path => $"k8s/overlays/{Path.GetFileName(path)}");

        Assert.Equal(overlays.Append("k8s").Order(), Manifests.Folders.Order());
    }

    [Theory]
    [InlineData("{apiVersion: v1, kind: Service, metadata: {name: a}, spec: {ports: [{port: 80}], selecter: {}}}", "unknown field")]
    [InlineData("{apiVersion: v1, kind: Pod, metadata: {name: a}, spec: {containers: [{name: a, image: a}]}}", "violates PodSecurity")]
    public async Task Server_GivenAFault_RefusesIt(string yaml, string expected)
    {
        var space = await server.CreateNamespace();

        var applied = await space.Apply(yaml);

        Assert.Equal(1, applied.ExitCode);
        Assert.Contains(expected, applied.Stderr);
    }

    [Fact]
    public async Task IstiosServiceEntry_Applied_IsTaken()
    {
        var space = await server.CreateNamespace("istio-system");

        (await space.Apply(Repository.Read($"{Manifests.Istio}/service-entry.yaml"))).EnsureSuccess();

        Assert.True(await space.HasAny("serviceentries"));
    }

    [Fact]
    public async Task Overlay_AppliedOverAnother_ReplacesTheAppsPolicyAndAddress()
    {
        var space = await server.CreateNamespace();

        foreach (var folder in new[] { Manifests.Sidecar, Manifests.Istio, Manifests.Edge, Manifests.EnvoyGateway, Manifests.Sidecar })
        {
            var manifests = await Manifests.Render(folder);

            (await space.Apply(manifests.Yaml)).EnsureSuccess();

            var app = (await space.Get("deployment/books")).At("spec/template/spec/containers").Named("books");
            Assert.Equal(Rules(manifests.Get("NetworkPolicy", "books")), Rules(await space.Get("networkpolicy/books")));
            Assert.Equal(manifests.Container("books")["env"].Named("HOST").TextAt("value"), app["env"].Named("HOST").TextAt("value"));
        }

        static IEnumerable<string> Rules(JsonNode policy) => policy.At("spec/ingress").Items()
            .Select(rule => $"{rule.At("ports/0/port")} from {rule["from"]?.ToJsonString()}");
    }

    [Theory]
    [InlineData(Manifests.Istio, "AuthorizationPolicy", "sidecars")]
    [InlineData(Manifests.EnvoyGateway, "SecurityPolicy", "httproutes")]
    public async Task DocumentedSteps_WhenTheCheckIsRefused_PublishNothing(string folder, string checkKind, string publishingKind)
    {
        var space = await server.CreateNamespace();
        await Refuse(space, (await Manifests.Render(folder)).Get(checkKind, "books"));

        var result = await PublishingSteps(space, folder).Run();

        Assert.Equal(1, result.ExitCode);
        Assert.True(await space.HasAny("deployments"));
        Assert.False(await space.HasAny(publishingKind));
    }

    [Fact]
    public async Task DocumentedSteps_ForIstio_Publish()
    {
        var space = await server.CreateNamespace();

        (await PublishingSteps(space, Manifests.Istio).Run()).EnsureSuccess();

        Assert.True(await space.HasAny("sidecars"));
    }

    [Fact]
    public async Task DocumentedSteps_ForEnvoyGateway_PublishOnceThePolicyIsAccepted()
    {
        const string Accepted = """{"status": {"ancestors": [{"conditions": [{"type": "Accepted", "status": "True"}]}]}}""";
        var space = await server.CreateNamespace();
        await using var steps = PublishingSteps(space, Manifests.EnvoyGateway).Start();
        await steps.WaitForLine(line => line.StartsWith("securitypolicy", StringComparison.Ordinal), "the policy was applied");

        (await space.Kubectl("patch", "securitypolicy/books", "--type=merge", "-p", Accepted.Replace("True", "False"))).EnsureSuccess();
        Assert.False(await space.HasAny("httproutes"));
        (await space.Kubectl("patch", "securitypolicy/books", "--type=merge", "-p", Accepted)).EnsureSuccess();

        Assert.Equal(0, await steps.WaitForExit());
        Assert.True(await space.HasAny("httproutes"));
    }

    [Fact]
    public async Task Chart_InstalledThenUpgraded_StoresEachConfigByteForByte()
    {
        string[] configs =
        [
            "routes: {} # {{ .Release.Name }} {{ fail \"run\" }} <no value> $(HOME) \\n, a=b\n---\nkind: Secret\n",
            "  # leading spaces\r\n  routes:\r\n\t# a tab\r\n\r\n\r\n",
            "\uFEFFroutes: {} # é 漢 😀 \u0085 \u2028 \u007F and no final newline  ",
        ];
        var space = await server.CreateNamespace();
        using var folder = new TempFolder();

        foreach (var config in configs)
        {
            var path = folder.Write("extauthz.yaml", config);
            var helm = space.Command(
                "helm", "upgrade", "--install", "api", Chart.Folder, "--set-file", $"config={path}", "--set-file", $@"files.a\.txt={path}");

            (await helm.Run()).EnsureSuccess();

            var stored = (await space.Get("configmap/api-extauthz"))["binaryData"];
            Assert.Equal(Encoding.UTF8.GetBytes(config), Convert.FromBase64String(stored.TextAt("extauthz.yaml")!));
            Assert.Equal(stored.TextAt("extauthz.yaml"), stored.TextAt("a.txt"));
        }

        await space.AssertAdmitsPods();
    }

    // Without -e, so that only the documented lines can stop at a failure.
    private static Command PublishingSteps(ClusterNamespace space, string folder)
    {
        var blocks = Repository.Read("docs/kubernetes.md").Split("```");
        var block = blocks.Single(text => text.StartsWith("sh\n", StringComparison.Ordinal) && text.Contains($"{folder}/publish"));
        return space.Command("bash", "-c", block["sh\n".Length..]);
    }

    // Stands in for a mesh whose version does not know one of the object's fields.
    private static async Task Refuse(ClusterNamespace space, JsonNode check)
    {
        var group = check.TextAt("apiVersion")!.Split('/')[0];
        var applied = await space.Apply($$"""
            apiVersion: admissionregistration.k8s.io/v1
            kind: ValidatingAdmissionPolicy
            metadata: {name: {{space.Name}} }
            spec:
              matchConstraints:
                namespaceSelector:
                  matchLabels: {kubernetes.io/metadata.name: {{space.Name}} }
                resourceRules: [{apiGroups: [{{group}}], apiVersions: ["*"], resources: ["*"], operations: [CREATE]}]
              validations: [{expression: "false"}]
            ---
            apiVersion: admissionregistration.k8s.io/v1
            kind: ValidatingAdmissionPolicyBinding
            metadata: {name: {{space.Name}} }
            spec: {policyName: {{space.Name}}, validationActions: [Deny]}
            """);
        applied.EnsureSuccess();
        await Wait.Until(
            async () => (await space.Apply(check.ToJsonString(), "--dry-run=server")).Stderr.Contains("denied request"), "the refusal");
    }
}

using System.Text.Json.Nodes;
using ExtAuthz.Demo.PortalDemo;

namespace ExtAuthz.EndToEnd.Deployment;

[Slow]
public sealed class PortalChartTests
{
    private const string Name = "api-extauthz-portal";

    [Fact]
    public async Task ByDefault_ThereIsNoPortal() => Assert.DoesNotContain("portal", (await Chart.Render()).EnsureSuccess().Stdout);

    [Theory]
    [InlineData("portal.settings=", "portal.settings is empty")]
    [InlineData("portal.settings=portal.yaml", "use --set-file")]
    [InlineData("portal.settings=name: shop", "`sessionKey`")]
    [InlineData("portal.from=null", "from")]
    [InlineData("portal.enabled=null", "enabled")]
    [InlineData("portal.enabled=false", "would be ignored")]
    [InlineData("portal.secretname=a", "secretname")]
    [InlineData("portal.serviceAccount.name=mine", "would be ignored")]
    [InlineData("networkPolicy.enabled=false", "would not be enforced")]
    public async Task Values_EmptyMistypedOrUnenforced_AreRefused(string value, string expected)
    {
        // Helm applies --set-file after --set, whatever their order.
        string[] settings = value.StartsWith("portal.settings", StringComparison.Ordinal) ? [] : Chart.PortalSettings;

        var result = await Chart.Render(["--values", $"{Chart.Examples}/portal.yaml", "--set", value, .. settings]);

        Assert.Equal(1, result.ExitCode);
        Assert.Contains(expected, result.Stderr);
    }

    [Theory]
    [InlineData("portal.enabled=true", "name your TLS proxy in portal.from")]
    [InlineData("portal.enabled=true,networkPolicy.enabled=false,portal.serviceAccount.name=api-extauthz", "an account of its own")]
    public async Task Portal_OpenToAnyPod_OrWithTheGatewaysRole_IsRefused(string values, string expected) =>
        Assert.Contains(expected, (await Chart.Render(["--set", values, .. Chart.PortalSettings])).Stderr);

    [Fact]
    public async Task Portal_SharesNoSelectorRoleOrSecretWithTheGateway()
    {
        var manifests = await Manifests.Render(Manifests.ChartPortal);
        var pod = manifests.Get("Deployment", Name).At("spec/template")!;

        Assert.Same(pod, manifests.PodSelectedBy(manifests.Get("Service", Name).At("spec/selector")));
        Assert.Same(pod, manifests.PodSelectedBy(manifests.Get("NetworkPolicy", Name).At("spec/podSelector/matchLabels")));
        Assert.Same(manifests.ServicePod, manifests.PodSelectedBy(manifests.Get("Service", "api-extauthz").At("spec/selector")));
        Assert.Single(manifests.Get("NetworkPolicy", Name).At("spec/ingress/0/from").Items());
        Assert.Contains("role/portal", manifests.Get("ServiceAccount", pod.TextAt("spec/serviceAccountName")).ToJsonString());
        var sources = pod.At("spec/volumes/0/projected/sources").Items();
        Assert.Equal(["portal"], sources.Select(each => each.TextAt("secret/name")).OfType<string>());
        Assert.Null(manifests.Container("portal")["envFrom"]);
    }

    [Fact]
    public async Task ChangedConfigOrSettings_ReplaceThePods()
    {
        string[] changes = ["replicas=2", "config=routes: {}", "portal.settings=sessionKey: a", "files.a=b"];
        List<string?> checksums = [];
        foreach (var change in changes)
        {
            var result = await Chart.Helm(
                "template", "api", Chart.Folder, "--values", $"{Chart.Examples}/portal.yaml",
                "--set", "config=a: b,portal.settings=sessionKey: b", "--set", change);
            var pod = new Manifests(result.EnsureSuccess().Stdout).Get("Deployment", Name).At("spec/template");
            checksums.Add((string?)pod.At("metadata/annotations")!["checksum/files"]);
        }

        Assert.Equal(changes.Length, checksums.Distinct().Count());
    }

    [Fact]
    public async Task LongReleaseName_GivesAServiceNameThatFits()
    {
        var result = await Chart.Helm(
        [
            "template", new string('a', 53), Chart.Folder, "--values", $"{Chart.Examples}/portal.yaml",
            "--set-file", "config=k8s/extauthz.yaml", .. Chart.PortalSettings,
        ]);

        var names = new Manifests(result.EnsureSuccess().Stdout).OfKind("Service").Select(each => each.TextAt("metadata/name")!).ToList();
        Assert.Equal(3, names.Distinct().Count());
        Assert.All(names, name => Assert.InRange(name.Length, 1, 63));
    }

    [Fact]
    public async Task Portal_AsTheChartSays_StartsAndPassesItsProbes()
    {
        var manifests = await Manifests.Render(Manifests.ChartPortal);
        var container = manifests.Container("portal");
        using var volume = new TempFolder();
        foreach (var (name, content) in manifests.OfKind("ConfigMap").SelectMany(map => map["binaryData"]!.AsObject()))
        {
            await File.WriteAllBytesAsync(volume.PathOf(name), Convert.FromBase64String((string)content!));
        }

        // Neither start nor probe calls out, but the pool and the provider are moved to a closed port all the same.
        var closed = $"http://127.0.0.1:{Ports.Closed}";
        var settings = await File.ReadAllTextAsync(volume.PathOf("portal.yaml"));
        settings = settings.Replace("cognito:\n", $"cognito:\n  endpoint: {closed}\n").Replace("https://login.example", closed);
        volume.Write("portal.yaml", settings);
        var arguments = Manifests.ArgumentsOf(container).Select(argument => argument
            .Replace(container.TextAt("volumeMounts/0/mountPath")!, volume.Root)
            .Replace($"0.0.0.0:{container.At("ports/0/containerPort")}", "127.0.0.1:0"));
        var variables = container["env"].Items().ToDictionary(each => each.TextAt("name")!, each => each.TextAt("value"));
        await using var portal = (new Command(PortalServers.PortalExecutable, [.. arguments]) { Environment = variables }).Start();
        var listening = JsonNode.Parse(await portal.WaitForLine(line => line.Contains("listening"), "the portal listened"))!;

        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false });
        foreach (var probe in new[] { "startupProbe", "livenessProbe" })
        {
            Assert.Equal("ok\n", await http.GetStringAsync($"{listening["listen"]}{container.TextAt($"{probe}/httpGet/path")}"));
        }

        Assert.Equal(0, await portal.Stop());
        Assert.Equal(listening.ToJsonString(), JsonNode.Parse(portal.ToString())!.ToJsonString());
    }
}

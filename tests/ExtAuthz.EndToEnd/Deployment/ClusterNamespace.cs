using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>One namespace of the <see cref="ApiServer"/>.</summary>
internal sealed record ClusterNamespace(string Name, string Kubeconfig)
{
    /// <summary>A program whose kubectl and helm work in this namespace.</summary>
    public Command Command(string program, params string[] arguments)
    {
        KubernetesClients.SkipUnlessPresent(program);
        return KubernetesClients.Isolated(Kubeconfig, program, arguments);
    }

    public Task<CommandResult> Kubectl(params string[] arguments) => Command("kubectl", arguments).Run();

    /// <summary>An unknown or duplicate field fails it, and so does a warning, such as for a deprecated API.</summary>
    public Task<CommandResult> Apply(string yaml, params string[] flags) =>
        Command("kubectl", ["apply", "--validate=strict", "--warnings-as-errors", "--filename=-", .. flags]).Run($"---\n{yaml}");

    public async Task<JsonNode> Get(string what) => (await Kubectl("get", what, "--output=json")).EnsureSuccess().Json;

    public async Task<bool> HasAny(string kind) => (await Get(kind))["items"].Items().Any();

    /// <summary>Asks for a Pod of each Deployment, as its controller would. Only then is the standard enforced.</summary>
    public async Task AssertAdmitsPods()
    {
        var pods = new JsonArray();
        foreach (var deployment in (await Get("deployments"))["items"].Items())
        {
            var pod = deployment.At("spec/template")!.DeepClone();
            pod["apiVersion"] = "v1";
            pod["kind"] = "Pod";
            pod["metadata"]!["name"] = deployment.TextAt("metadata/name");
            pods.Add(pod);
        }

        Assert.NotEmpty(pods);
        (await Apply($"apiVersion: v1\nkind: List\nitems: {pods.ToJsonString()}", "--dry-run=server")).EnsureSuccess();
    }
}

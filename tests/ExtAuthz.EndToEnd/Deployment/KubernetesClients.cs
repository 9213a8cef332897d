namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>Runs kubectl and helm away from the developer's own cluster, plugins and caches.</summary>
internal static class KubernetesClients
{
    public static void SkipUnlessPresent(params string[] programs)
    {
        var missing = programs.Where(program => !Command.Exists(program)).ToList();
        Assert.SkipWhen(missing.Count > 0, $"This test needs {string.Join(", ", missing)} on the PATH; see docs/development.md.");
    }

    /// <summary>Some builds of kubectl ask the current cluster for its version even to render, so that cluster is a closed port.</summary>
    public static async Task<CommandResult> RunOffline(string program, params string[] arguments)
    {
        SkipUnlessPresent(program);
        using var home = new TempFolder();
        var kubeconfig = home.Write("config", $$$"""
            current-context: none
            contexts: [{name: none, context: {cluster: none}}]
            clusters: [{name: none, cluster: {server: "http://127.0.0.1:{{{Ports.Closed}}}"}}]
            """);
        return await Isolated(kubeconfig, program, arguments).Run();
    }

    /// <summary>A command at the repository's root, whose home is the folder of the kubeconfig.</summary>
    public static Command Isolated(string kubeconfig, string program, params string[] arguments)
    {
        var environment = new Dictionary<string, string?>();

        // HELM_KUBEAPISERVER and the like would win over the kubeconfig.
        string[] prefixes = ["HELM_", "KUBE", "XDG_"];
        foreach (var name in Environment.GetEnvironmentVariables().Keys.Cast<string>().Where(name => prefixes.Any(name.StartsWith)))
        {
            environment[name] = null;
        }

        environment["HOME"] = Path.GetDirectoryName(kubeconfig);
        environment["KUBECONFIG"] = kubeconfig;
        return new Command(program, arguments) { Folder = Repository.Root, Environment = environment };
    }
}

namespace ExtAuthz.EndToEnd.Deployment;

/// <summary>Renders the Helm chart. Without helm the calling test is skipped.</summary>
internal static class Chart
{
    public const string Folder = "k8s/chart";
    public const string Examples = "tests/ExtAuthz.EndToEnd/Deployment/Charts";

    public static readonly string[] PortalSettings = ["--set-file", "portal.settings=examples/portal/portal.yaml"];

    /// <summary>With the sample config, unless the flags give another.</summary>
    public static Task<CommandResult> Render(params string[] flags) =>
        Helm(["template", "api", Folder, "--set-file", "config=k8s/extauthz.yaml", .. flags]);

    public static async Task<string> RenderExample(string values, string configFolder, params string[] flags)
    {
        var result = await Render(["--values", $"{Examples}/{values}", "--set-file", $"config={configFolder}/extauthz.yaml", .. flags]);
        return result.EnsureSuccess().Stdout;
    }

    /// <summary>A user's chart that has the packaged chart as a dependency.</summary>
    public static async Task<CommandResult> RenderParent(params string[] flags)
    {
        using var parent = new TempFolder();
        foreach (var file in new[] { "Chart.yaml", "values.yaml", "templates/books.yaml" })
        {
            parent.Write(file, Repository.Read($"{Examples}/books/{file}"));
        }

        (await Helm("package", Folder, "--destination", parent.PathOf("charts"))).EnsureSuccess();
        return await Helm(["template", "api", parent.Root, "--set-file", "extauthz.config=k8s/extauthz.yaml", .. flags]);
    }

    public static Task<CommandResult> Helm(params string[] arguments) => KubernetesClients.RunOffline("helm", arguments);
}

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>Runs the real <c>extauthz</c> executable.</summary>
internal static class Cli
{
    /// <summary>For a run that needs its own folder, environment or input.</summary>
    public static Command Command(params string[] arguments) => new(ServiceProcess.Executable, arguments) { Folder = Repository.Root };

    /// <summary>Runs at the root of the repository.</summary>
    public static Task<CommandResult> Run(params string[] arguments) => Command(arguments).Run();

    /// <summary>Runs in a new folder whose <c>extauthz.yaml</c> is this text.</summary>
    public static async Task<CommandResult> RunWith(string config, params string[] arguments)
    {
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", config);
        return await (Command(arguments) with { Folder = folder.Root }).Run();
    }
}

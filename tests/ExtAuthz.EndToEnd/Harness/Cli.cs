using ExtAuthz.Commands;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>
/// A run of <c>extauthz</c>. It happens in this process, which saves starting the runtime, except for <c>serve</c> and when
/// <c>EXTAUTHZ_TEST_BINARY</c> names a binary to test.
/// </summary>
internal sealed record Cli(params string[] Arguments)
{
    public string Folder { get; init; } = Repository.Root;

    /// <summary>The variables that the command sees. A null leaves one unset.</summary>
    public Dictionary<string, string?> Environment { get; init; } = [];

    /// <summary>Runs at the root of the repository.</summary>
    public static Task<CommandResult> Run(params string[] arguments) => new Cli(arguments).Run();

    /// <summary>Runs in a new folder whose <c>extauthz.yaml</c> is this text.</summary>
    public static async Task<CommandResult> RunWith(string config, params string[] arguments)
    {
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", config);
        return await new Cli(arguments) { Folder = folder.Root }.Run();
    }

    /// <summary>For a test that needs a real process.</summary>
    public static Command Command(params string[] arguments) => new(ServiceProcess.Executable, arguments) { Folder = Repository.Root };

    public async Task<CommandResult> Run()
    {
        if (ServiceProcess.TestBinary is not null || Arguments.FirstOrDefault() == "serve")
        {
            return await (Command(Arguments) with { Folder = Folder, Environment = Environment }).Run();
        }

        var context = new CapturedContext(Folder, Environment);
        var exitCode = await CommandLine.RunAsync(Arguments, context).WaitAsync(Wait.Limit);
        return new CommandResult(exitCode, context.Output.ToString(), context.Error.ToString());
    }
}

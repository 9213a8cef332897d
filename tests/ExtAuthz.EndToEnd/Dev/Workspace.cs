namespace ExtAuthz.EndToEnd.Dev;

/// <summary>A developer's folder, with a config home of its own so that no test touches the real dev key.</summary>
internal sealed class Workspace : IDisposable
{
    public Workspace(string? config = null)
    {
        Environment = new() { ["XDG_CONFIG_HOME"] = Home.Root };
        if (config is not null)
        {
            Folder.Write("extauthz.yaml", config);
        }
    }

    public TempFolder Folder { get; } = new();

    public TempFolder Home { get; } = new();

    public Dictionary<string, string?> Environment { get; }

    public string KeyFile => Home.PathOf("extauthz/dev-key.pem");

    /// <summary>For a command that ends by itself.</summary>
    public Task<CommandResult> Run(params string[] arguments) =>
        new Cli(arguments) { Folder = Folder.Root, Environment = Environment }.Run();

    /// <summary>For <c>dev</c>, which takes over its process.</summary>
    public Command Process(params string[] arguments) => Cli.Command(arguments) with { Folder = Folder.Root, Environment = Environment };

    public async Task<string> Token(params string[] flags) => (await Run(["token", .. flags])).EnsureSuccess().Stdout.TrimEnd();

    public void Dispose()
    {
        Folder.Dispose();
        Home.Dispose();
    }
}

namespace ExtAuthz.Benchmarks.Servers;

/// <summary>The programs to measure. Each is built when first asked for, unless it was given or the last build may be reused.</summary>
internal sealed class Binaries(FileInfo? service, bool reuse)
{
    private static readonly string Root = (string)AppContext.GetData("ExtAuthz.RepositoryRoot")!;

    private readonly Lazy<string> _service = new(() => service?.FullName ?? Publish("src/ExtAuthz", "extauthz", reuse));
    private readonly Lazy<string> _yardstick = new(() => Publish("tests/ExtAuthz.Yardsticks", "yardstick", reuse));
    private readonly Lazy<string> _nodeScript = new(InstallNodePackages);

    public static string Artifacts { get; } = Path.Combine(Root, "artifacts", "benchmarks");

    public string Service => _service.Value;

    public string Yardstick => _yardstick.Value;

    public string NodeScript => _nodeScript.Value;

    private static string Publish(string project, string name, bool reuse)
    {
        var folder = Path.Combine(Artifacts, name);
        var binary = Path.Combine(folder, name);
        if (!reuse || !File.Exists(binary))
        {
            Console.Error.WriteLine($"publishing {project}");
            Tool.Run("dotnet", "publish", Path.Combine(Root, project), "-c", "Release", "-o", folder, "--disable-build-servers");
        }

        return binary;
    }

    private static string InstallNodePackages()
    {
        var folder = Path.Combine(Root, "tests", "node");
        if (!Directory.Exists(Path.Combine(folder, "node_modules", "aws-jwt-verify")))
        {
            Console.Error.WriteLine("installing tests/node");
            Tool.Run("npm", "ci", "--prefix", folder, "--no-audit", "--no-fund");
        }

        return Path.Combine(folder, "yardstick.js");
    }
}

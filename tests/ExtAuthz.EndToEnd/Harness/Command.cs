using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Harness;

internal sealed record CommandResult(int ExitCode, string Stdout, string Stderr)
{
    public JsonNode Json => JsonNode.Parse(Stdout)!;

    public CommandResult EnsureSuccess()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}:\n{Stderr}\n{Stdout}");
        return this;
    }

    // The generated one would print Json, which throws for other output and so hides the failed assertion.
    public override string ToString() => $"Exit code {ExitCode}, stdout: {Stdout}, stderr: {Stderr}";
}

/// <summary>A program to run to its end, or to start and leave running.</summary>
internal sealed record Command(string Program, params IReadOnlyList<string> Arguments)
{
    public string? Folder { get; init; }

    /// <summary>Goes over the test's own environment. A null removes a variable.</summary>
    public Dictionary<string, string?> Environment { get; init; } = [];

    public TimeSpan Timeout { get; init; } = Wait.Limit;

    public static bool Exists(string program) => (System.Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Any(folder => File.Exists(Path.Combine(folder, OperatingSystem.IsWindows() ? $"{program}.exe" : program)));

    public ChildProcess Start() => new(StartInfo());

    public async Task<CommandResult> Run(string input = "")
    {
        var start = StartInfo();
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.StandardInputEncoding = start.StandardOutputEncoding = start.StandardErrorEncoding = new UTF8Encoding(false);
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        try
        {
            await Task.WhenAll(Feed(process.StandardInput, input), output, errors, process.WaitForExitAsync()).WaitAsync(Timeout);
        }
        catch (TimeoutException)
        {
            process.Kill(entireProcessTree: true);
            throw new TimeoutException($"{Program} {string.Join(' ', Arguments)} ran for over {Timeout.TotalSeconds} s.");
        }

        return new CommandResult(process.ExitCode, await output, await errors);
    }

    private static async Task Feed(StreamWriter writer, string input)
    {
        try
        {
            await writer.WriteAsync(input);
            writer.Close();
        }
        catch (IOException)
        {
            // The program ended without reading, and its exit code says why.
        }
    }

    private ProcessStartInfo StartInfo()
    {
        var start = new ProcessStartInfo(Program, Arguments) { WorkingDirectory = Folder };

        // A developer's own collector, flags and AWS account must never take part in a test.
        string[] foreign = ["OTEL_", "EXTAUTHZ_", "AWS_"];
        foreach (var name in start.Environment.Keys.Where(name => foreign.Any(name.StartsWith) && name != "EXTAUTHZ_TEST_BINARY").ToList())
        {
            start.Environment.Remove(name);
        }

        // Most .NET children end within seconds, too soon to repay recompiling their hot methods. The delay is hex: about 8 s.
        start.Environment["DOTNET_TC_CallCountingDelayMs"] = "2000";
        start.Environment["DOTNET_TieredPGO"] = "0";

        start.Environment["AWS_EC2_METADATA_DISABLED"] = "true";
        start.Environment["AWS_CONFIG_FILE"] = Path.Combine(AppContext.BaseDirectory, "absent");
        start.Environment["AWS_SHARED_CREDENTIALS_FILE"] = Path.Combine(AppContext.BaseDirectory, "absent");
        foreach (var (name, value) in Environment)
        {
            start.Environment[name] = value;
        }

        return start;
    }
}

namespace ExtAuthz.Terminal;

/// <summary>The console, working folder and environment of this process.</summary>
internal sealed class ProcessContext : CommandContext
{
    public override TextWriter Output => Console.Out;

    public override TextWriter Error => Console.Error;

    public override bool OutputIsTerminal => !Console.IsOutputRedirected;

    public override void WriteUtf8(ReadOnlySpan<byte> bytes)
    {
        using var output = Console.OpenStandardOutput();
        output.Write(bytes);
    }

    public override string? GetVariable(string name) => Environment.GetEnvironmentVariable(name);

    // The operating system resolves relative paths.
    public override string Resolve(string path) => path;
}

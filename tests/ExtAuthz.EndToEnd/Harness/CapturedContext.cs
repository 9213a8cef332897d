using System.Text;
using ExtAuthz.Terminal;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>Gives a command in this process its own folder and variables, and keeps what it prints.</summary>
internal sealed class CapturedContext(string folder, IReadOnlyDictionary<string, string?> environment) : CommandContext
{
    public override StringWriter Output { get; } = new();

    public override StringWriter Error { get; } = new();

    public override bool OutputIsTerminal => false;

    public override void WriteUtf8(ReadOnlySpan<byte> bytes) => Output.Write(Encoding.UTF8.GetString(bytes));

    public override string? GetVariable(string name) => environment.GetValueOrDefault(name);

    public override string Resolve(string path) => Path.Combine(folder, path);
}

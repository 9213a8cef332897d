using ExtAuthz.Core.Documents;

namespace ExtAuthz.Terminal;

/// <summary>A command's output, working folder and environment. Tests supply their own, to run many commands in one process.</summary>
internal abstract class CommandContext
{
    public abstract TextWriter Output { get; }

    public abstract TextWriter Error { get; }

    public abstract bool OutputIsTerminal { get; }

    public bool UsesColour => OutputIsTerminal && string.IsNullOrEmpty(GetVariable("NO_COLOR")) && GetVariable("TERM") != "dumb";

    /// <summary>Writes to standard output as is, for JSON and YAML, which must be UTF-8 whatever the console's encoding.</summary>
    public abstract void WriteUtf8(ReadOnlySpan<byte> bytes);

    public abstract string? GetVariable(string name);

    /// <summary>The path to open for one that the user gave, which may be relative to the working folder.</summary>
    public abstract string Resolve(string path);

    /// <exception cref="DocumentException">The file cannot be read. The error has the path as the user gave it.</exception>
    public byte[] ReadFile(string path)
    {
        try
        {
            return FileReader.Read(Resolve(path));
        }
        catch (DocumentException error)
        {
            throw new DocumentException(error.Diagnostic with { Position = error.Diagnostic.Position with { File = path } });
        }
    }

    public void Report(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            Error.WriteLine(diagnostic);
        }
    }
}

using ExtAuthz.EnvoyConfig.Live;

namespace ExtAuthz.Tests.EnvoyConfig;

/// <summary>A folder whose writes can be watched, and made to fail.</summary>
internal sealed class MemoryFolder : IFolder
{
    public event Action<string, string>? Replaced;

    public Dictionary<string, string> Files { get; } = [];

    /// <summary>How many more writes succeed. Null for all.</summary>
    public int? WritesLeft { get; set; }

    /// <summary>Writes to this file fail.</summary>
    public string? UnwritableFile { get; set; }

    public string? Read(string name) => Files.GetValueOrDefault(name);

    public void Replace(string name, string text)
    {
        if (WritesLeft == 0 || name == UnwritableFile)
        {
            throw new FolderWriteException("the disk is full");
        }

        WritesLeft--;
        Files[name] = text;
        Replaced?.Invoke(name, text);
    }
}

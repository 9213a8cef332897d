namespace ExtAuthz.EnvoyConfig.Live;

/// <summary>The files of one folder. Tests put a folder in memory behind it, to crash between two writes.</summary>
internal interface IFolder
{
    /// <summary>Null when the file is absent or cannot be read.</summary>
    string? Read(string name);

    /// <summary>Replaces the file in one step, so that a reader sees the old text or the new one.</summary>
    /// <exception cref="FolderWriteException">The file is unchanged.</exception>
    void Replace(string name, string text);
}

/// <summary>Its message is one line for the user, with the cause and the fix.</summary>
internal sealed class FolderWriteException(string message) : Exception(message);

namespace ExtAuthz.Core.Documents;

/// <summary>Reads a user's file whole. A named pipe or a device cannot block it for long.</summary>
internal static class FileReader
{
    private const int MaxSpecialFileSeconds = 3;

    /// <exception cref="DocumentException">The file cannot be read.</exception>
    public static byte[] Read(string path) => FileKinds.Of(path) switch
    {
        FileKind.Regular => ReadToEnd(path),
        FileKind.Folder => throw Error(path, "this is a folder", "name a file"),
        FileKind.Socket => throw Error(path, "this is a socket", "name a file"),

        // The user started whatever writes to these, and it may be slow.
        FileKind.Pipe or FileKind.Device when IsInheritedDescriptor(path) => ReadToEnd(path),
        FileKind.Pipe => ReadPipe(path),
        FileKind.Device => ReadDevice(path),
    };

    /// <summary>For a reload. A second read of a pipe would block, or would take an empty text for its content.</summary>
    /// <exception cref="DocumentException">The file cannot be read.</exception>
    public static byte[] ReadAgain(string path)
    {
        var kind = FileKinds.Of(path);
        if (kind == FileKind.Pipe || (kind == FileKind.Device && IsInheritedDescriptor(path)))
        {
            throw Error(path, "this is a pipe, which cannot be reloaded", "use a regular file, or restart");
        }

        return Read(path);
    }

    /// <summary>Standard input, or a shell's <c>&lt;(command)</c>.</summary>
    private static bool IsInheritedDescriptor(string path) =>
        path == "/dev/stdin"
        || path.StartsWith("/dev/fd/", StringComparison.Ordinal)
        || path.StartsWith("/proc/self/fd/", StringComparison.Ordinal);

    private static byte[] ReadPipe(string path)
    {
        if (!FinishesInTime(() => ReadToEnd(path), out var content))
        {
            throw Error(path, $"this is a named pipe, and no writer finished within {MaxSpecialFileSeconds} s", "use a regular file");
        }

        return content;
    }

    // Only a device that is empty, such as /dev/null, can stand in for a file.
    private static byte[] ReadDevice(string path)
    {
        if (!FinishesInTime(() => WithOpenFile(path, file => file.ReadByte() < 0), out var isEmpty) || !isEmpty)
        {
            throw Error(path, "this is a device", "name a file");
        }

        return [];
    }

    // A blocked open cannot be cancelled, so it gets a background thread that can be abandoned.
    private static bool FinishesInTime<T>(Func<T> read, out T result)
    {
        var reading = Task.Factory.StartNew(read, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var hasFinished = Task.WaitAny([reading], TimeSpan.FromSeconds(MaxSpecialFileSeconds)) == 0;
        result = hasFinished ? reading.GetAwaiter().GetResult() : default!;
        return hasFinished;
    }

    // Copied in pieces, because a pipe has no length.
    private static byte[] ReadToEnd(string path) => WithOpenFile(path, file =>
    {
        using var content = new MemoryStream();
        Span<byte> buffer = stackalloc byte[16384];
        for (var count = file.Read(buffer); count > 0; count = file.Read(buffer))
        {
            content.Write(buffer[..count]);
            if (content.Length > TextFile.MaxBytes)
            {
                throw Error(path, "the file is larger than 20 MB", "check that it is the right file, or split it");
            }
        }

        return content.ToArray();
    });

    private static T WithOpenFile<T>(string path, Func<FileStream, T> read)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            return read(file);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException or ArgumentException)
        {
            throw Error(path, "the file does not exist", "check its path");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Error(path, $"the file cannot be read ({error.Message})", "check its permissions");
        }
    }

    private static DocumentException Error(string path, string what, string fix) => new(new Position(path, 1, 1), what, fix);
}

using System.Runtime.InteropServices;
using System.Text;

namespace ExtAuthz.Core.Documents;

internal enum FileKind
{
    /// <summary>Also a path that does not exist or cannot be examined. Opening it gives the cause.</summary>
    Regular,
    Folder,
    Pipe,
    Socket,
    Device,
}

/// <summary>Finds the kind of a file without opening it, because opening a named pipe blocks until it has a writer.</summary>
internal static class FileKinds
{
    // The S_IF* values of stat(2).
    private const int KindMask = 0xF000;
    private const int PipeMode = 0x1000;
    private const int CharacterDeviceMode = 0x2000;
    private const int FolderMode = 0x4000;
    private const int BlockDeviceMode = 0x6000;
    private const int SocketMode = 0xC000;

    /// <summary>Follows symbolic links.</summary>
    public static FileKind Of(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return Directory.Exists(path) ? FileKind.Folder : FileKind.Regular;
        }

        if (Stat(Encoding.UTF8.GetBytes(path + '\0'), out var status) != 0)
        {
            return FileKind.Regular;
        }

        return (status.Mode & KindMask) switch
        {
            FolderMode => FileKind.Folder,
            PipeMode => FileKind.Pipe,
            SocketMode => FileKind.Socket,
            CharacterDeviceMode or BlockDeviceMode => FileKind.Device,
            _ => FileKind.Regular,
        };
    }

    // .NET has no API for this. Its own wrapper of stat(2) has one layout on every Unix, which libc's does not.
    [DllImport("libSystem.Native", EntryPoint = "SystemNative_Stat")]
    private static extern int Stat(byte[] path, out FileStatus status);

    // Larger than the runtime's structure, of which only the mode is read.
    [StructLayout(LayoutKind.Explicit, Size = 512)]
    private struct FileStatus
    {
        [FieldOffset(4)]
        public int Mode;
    }
}

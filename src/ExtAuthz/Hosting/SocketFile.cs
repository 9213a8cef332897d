using System.Net.Sockets;
using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;

namespace ExtAuthz.Hosting;

/// <summary>The file of a Unix socket that the service listens on.</summary>
internal sealed class SocketFile(UnixDomainSocketEndPoint endPoint)
{
    private const UnixFileMode ReadAndWriteForAll =
        UnixFileMode.UserRead | UnixFileMode.UserWrite
        | UnixFileMode.GroupRead | UnixFileMode.GroupWrite
        | UnixFileMode.OtherRead | UnixFileMode.OtherWrite;

    public string Path { get; } = endPoint.ToString();

    /// <summary>Deletes the socket that a killed process left behind.</summary>
    /// <exception cref="UsageException">The socket is in use, or the path is another kind of file.</exception>
    public void DeleteIfStale()
    {
        if (!File.Exists(Path))
        {
            return;
        }

        if (AcceptsConnections())
        {
            throw new UsageException($"another process listens on {SafeText.Quote(Path)}; stop it, or choose another path");
        }

        if (!IsSocket())
        {
            throw new UsageException($"{SafeText.Quote(Path)} is not a socket; choose another path");
        }

        File.Delete(Path);
    }

    /// <summary>Envoy usually runs as another user. The permissions of the socket's folder control access.</summary>
    public void OpenToOtherUsers()
    {
        if (!OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(Path, ReadAndWriteForAll);
        }
    }

    private bool AcceptsConnections()
    {
        using var probe = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified) { Blocking = false };
        try
        {
            probe.Connect(endPoint);
            return true;
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.ConnectionRefused)
        {
            return false;
        }
    }

    // A socket is the only kind of empty file that cannot be opened. This test works on Windows too.
    private bool IsSocket()
    {
        try
        {
            File.OpenHandle(Path, access: FileAccess.ReadWrite).Dispose();
            return false;
        }
        catch (IOException)
        {
            return new FileInfo(Path).Length == 0;
        }
    }
}

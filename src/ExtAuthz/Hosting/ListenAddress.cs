using System.Globalization;
using System.Net;
using System.Net.Sockets;
using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ExtAuthz.Hosting;

/// <summary>An IP address and port, or a Unix socket.</summary>
internal sealed class ListenAddress(EndPoint endPoint)
{
    private const UnixFileMode ForEveryone = (UnixFileMode)0b110_110_110;

    private ListenOptions? _bound;

    private string? SocketFile => endPoint is UnixDomainSocketEndPoint ? endPoint.ToString() : null;

    /// <exception cref="UsageException">It is neither.</exception>
    public static ListenAddress Parse(string flag, string text)
    {
        if (text.StartsWith("unix:", StringComparison.Ordinal) && text.Length > 5)
        {
            try
            {
                return new ListenAddress(new UnixDomainSocketEndPoint(Path.GetFullPath(text[5..])));
            }
            catch (ArgumentException)
            {
                throw new UsageException($"{flag} names a path that is too long for a socket; keep it under 100 bytes");
            }
        }

        var colon = text.LastIndexOf(':');
        var host = text[..Math.Max(0, colon)] switch { "localhost" => "127.0.0.1", "" => "0.0.0.0", var other => other };
        return colon >= 0 && (host is ['[', .., ']'] || host.Count('.') == 3) && IPAddress.TryParse(host, out var address)
            && ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port)
            ? new ListenAddress(new IPEndPoint(address, port))
            : throw new UsageException($"{flag} cannot be {SafeText.Quote(text)}; write `127.0.0.1:9191`, `[::]:9191` or `unix:PATH`");
    }

    /// <summary>Removes the socket file of a process that was killed. That of a live one, or any other file, stays.</summary>
    public void Prepare()
    {
        if (SocketFile is not { } path || !File.Exists(path))
        {
            return;
        }

        using var probe = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified) { Blocking = false };
        try
        {
            probe.Connect(endPoint);
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.ConnectionRefused)
        {
            File.Delete(IsSocket(path) ? path : throw new UsageException($"{SafeText.Quote(path)} is not a socket; choose another path"));
            return;
        }

        throw new UsageException($"another process listens on {SafeText.Quote(path)}; stop it, or choose another path");
    }

    public void AddTo(KestrelServerOptions kestrel, HttpProtocols protocol) =>
        kestrel.Listen(endPoint, options => (_bound = options).Protocols = protocol);

    /// <summary>Envoy usually runs as another user. The socket's folder decides who may call.</summary>
    public void OpenToOtherUsers()
    {
        if (SocketFile is { } path && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, ForEveryone);
        }
    }

    /// <summary>Once bound, with the port that was chosen for port 0.</summary>
    public override string ToString() => SocketFile is { } path ? "unix:" + path : $"{_bound?.EndPoint ?? endPoint}";

    // .NET does not tell a file's kind, but a socket is the one empty file that cannot be opened.
    private static bool IsSocket(string path)
    {
        try
        {
            File.OpenHandle(path, access: FileAccess.ReadWrite).Dispose();
            return false;
        }
        catch (IOException)
        {
            return new FileInfo(path).Length == 0;
        }
    }
}

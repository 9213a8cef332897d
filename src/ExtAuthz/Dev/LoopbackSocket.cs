using System.Net;
using System.Net.Sockets;
using ExtAuthz.Terminal;

namespace ExtAuthz.Dev;

/// <summary>Every listener of <c>dev</c> is on 127.0.0.1, because anyone who can reach it could use a leaked dev token.</summary>
internal static class LoopbackSocket
{
    /// <summary>From here on, a connection waits for the server instead of being refused. Port 0 picks a free port.</summary>
    /// <exception cref="UsageException">The port cannot be used.</exception>
    public static Socket Listen(int port)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            socket.Listen();
            return socket;
        }
        catch (SocketException error)
        {
            socket.Dispose();
            throw new UsageException(error.SocketErrorCode == SocketError.AddressAlreadyInUse
                ? $"127.0.0.1:{port} is in use; stop the program that listens there, or choose another --port"
                : $"cannot listen on 127.0.0.1:{port} ({error.Message}); choose another --port");
        }
    }

    public static int PortOf(Socket socket) => ((IPEndPoint)socket.LocalEndPoint!).Port;

    public static async Task<bool> AcceptsConnectionsAsync(int port)
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await probe.ConnectAsync(IPAddress.Loopback, port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}

using System.Net;
using System.Net.Sockets;

namespace ExtAuthz.EndToEnd.Harness;

internal static class Ports
{
    // Held but never listened on, so that nothing else can take the port during the run.
    private static readonly Socket Held = Bind();

    /// <summary>A loopback port that refuses connections.</summary>
    public static int Closed { get; } = ((IPEndPoint)Held.LocalEndPoint!).Port;

    /// <summary>A port that was free a moment ago, for programs that cannot take port 0.</summary>
    public static int Free()
    {
        using var socket = Bind();
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    private static Socket Bind()
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return socket;
    }
}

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
    private const string UnixPrefix = "unix:";

    private ListenOptions? _bound;

    /// <summary>Null for an IP address.</summary>
    public SocketFile? SocketFile { get; } = endPoint is UnixDomainSocketEndPoint socket ? new SocketFile(socket) : null;

    /// <exception cref="UsageException">The text is neither.</exception>
    public static ListenAddress Parse(string flag, string text)
    {
        if (text.StartsWith(UnixPrefix, StringComparison.Ordinal) && text != UnixPrefix)
        {
            return new ListenAddress(ParseSocketPath(flag, text[UnixPrefix.Length..]));
        }

        if (ParseHostAndPort(text) is not { } endPoint)
        {
            throw new UsageException($"{flag} cannot be {SafeText.Quote(text)}; write `127.0.0.1:9191`, `[::]:9191` or `unix:PATH`");
        }

        return new ListenAddress(endPoint);
    }

    public void AddTo(KestrelServerOptions kestrel, HttpProtocols protocol) => kestrel.Listen(endPoint, options =>
    {
        options.Protocols = protocol;
        _bound = options;
    });

    /// <summary>Once bound, this has the port that the system chose for port 0.</summary>
    public override string ToString() => SocketFile is null ? $"{_bound?.EndPoint ?? endPoint}" : UnixPrefix + SocketFile.Path;

    private static UnixDomainSocketEndPoint ParseSocketPath(string flag, string path)
    {
        try
        {
            return new UnixDomainSocketEndPoint(Path.GetFullPath(path));
        }
        catch (ArgumentException)
        {
            throw new UsageException($"{flag} names a path that is too long for a socket; keep it under 100 bytes");
        }
    }

    private static IPEndPoint? ParseHostAndPort(string text)
    {
        var colon = text.LastIndexOf(':');
        if (colon < 0 || ParseHost(text[..colon]) is not { } address)
        {
            return null;
        }

        var isPort = ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port);
        return isPort ? new IPEndPoint(address, port) : null;
    }

    private static IPAddress? ParseHost(string host)
    {
        if (host == "")
        {
            return IPAddress.Any;
        }

        if (host == "localhost")
        {
            return IPAddress.Loopback;
        }

        // IPAddress also accepts short forms such as `127.1`, which are more likely typos.
        var isIpv6 = host.StartsWith('[') && host.EndsWith(']');
        var isIpv4 = host.Count('.') == 3;
        return (isIpv6 || isIpv4) && IPAddress.TryParse(host, out var address) ? address : null;
    }
}

using System.Globalization;
using System.Net;
using System.Text;

namespace ExtAuthz.EnvoyConfig;

/// <summary>Somewhere that Envoy connects to.</summary>
internal abstract record Address;

internal sealed record SocketFile(string Path) : Address
{
    public const string Prefix = "unix:";

    /// <summary>What Linux has room for.</summary>
    public const int MaxBytes = 107;

    public bool IsUsable => Encoding.UTF8.GetByteCount(Path) is > 0 and <= MaxBytes;
}

/// <summary>An IPv6 host has no brackets here.</summary>
internal sealed record HostAndPort(string Host, int Port) : Address
{
    public bool IsName => !IPAddress.TryParse(Host, out _);

    public static HostAndPort Of(Uri url) => new(url.IdnHost, url.Port);

    public static HostAndPort? Parse(string text) =>
        text.LastIndexOf(':') is > 0 and var colon
        && ParsePort(text[(colon + 1)..]) is { } port
        && !text.Any(@"/\@?# ".Contains)
        && Uri.TryCreate($"http://{text}", UriKind.Absolute, out var url)
            ? new HostAndPort(url.IdnHost, port)
            : null;

    public static int? ParsePort(string text) =>
        ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0 ? port : null;

    /// <summary>Whether a connection from Envoy would come back to its own listener on this port.</summary>
    public bool IsEnvoyItself(int port) =>
        Port == port && (Host is "localhost" or "0.0.0.0" || (!IsName && Host.StartsWith("127.", StringComparison.Ordinal)));
}

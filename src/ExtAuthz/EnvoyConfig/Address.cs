using System.Buffers;
using System.Globalization;
using System.Net;
using System.Text;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.EnvoyConfig;

/// <summary>An address that Envoy connects to.</summary>
internal abstract record Address;

internal sealed record UnixSocket(string Path) : Address
{
    public const string Prefix = "unix:";

    /// <summary>Linux's limit on a socket's path.</summary>
    public const int MaxBytes = 107;

    public bool IsValid => Encoding.UTF8.GetByteCount(Path) is > 0 and <= MaxBytes;
}

/// <summary>An IPv6 host has no brackets here.</summary>
internal sealed record HostAndPort(string Host, int Port) : Address
{
    // A URL parser would accept these, as the start of a path, query or fragment, or as the end of a user name.
    private static readonly SearchValues<char> UrlDelimiters = SearchValues.Create(@"/\@?# ");

    /// <summary>True for a DNS name, false for an IP address.</summary>
    public bool IsName => !IPAddress.TryParse(Host, out _);

    public static HostAndPort? Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        if (colon <= 0 || text.AsSpan().ContainsAny(UrlDelimiters))
        {
            return null;
        }

        if (ParsePort(text[(colon + 1)..]) is not { } port)
        {
            return null;
        }

        if (!Uri.TryCreate($"http://{text}", UriKind.Absolute, out var url) || !url.HasUsableHost())
        {
            return null;
        }

        return new HostAndPort(url.IdnHost, port);
    }

    public static int? ParsePort(string text)
    {
        var isNumber = ushort.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var port);
        return isNumber && port > 0 ? port : null;
    }
}

using System.Net;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Requests;

internal static class SourceAddress
{
    /// <summary>
    /// Envoy's peer or, behind trusted proxies, the nearest address in <c>x-forwarded-for</c> that is not one of them.
    /// Whatever stands further left is the client's own claim. Null when there is no address to believe.
    /// </summary>
    public static string? Of(Request request, IReadOnlyList<IPNetwork> trustedProxies)
    {
        if (!Addresses.TryParse(request.PeerAddress, out var address))
        {
            return null;
        }

        var hops = trustedProxies.Count > 0 ? request.Headers["x-forwarded-for"]?.Split(',', StringSplitOptions.TrimEntries) ?? [] : [];
        for (var i = hops.Length - 1; i >= 0 && trustedProxies.Any(network => network.Contains(address)); i--)
        {
            if (!Addresses.TryParse(WithoutPort(hops[i]), out address))
            {
                return null;
            }
        }

        return address.ToString();
    }

    // Some load balancers write 192.0.2.1:4711 or [2001:db8::1]:4711.
    private static ReadOnlySpan<char> WithoutPort(ReadOnlySpan<char> hop) => hop switch
    {
        ['[', ..] when hop.IndexOf(']') is > 0 and var end => hop[1..end],
        _ when hop.Count(':') == 1 => hop[..hop.IndexOf(':')],
        _ => hop,
    };
}

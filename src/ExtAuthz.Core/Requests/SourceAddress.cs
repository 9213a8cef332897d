using ExtAuthz.Core.Networks;

namespace ExtAuthz.Core.Requests;

internal static class SourceAddress
{
    /// <summary>
    /// Envoy's peer or, behind trusted proxies, the nearest address in <c>x-forwarded-for</c> that is not one of them.
    /// The client can forge the entries further left. Null when there is no address to trust.
    /// </summary>
    public static string? Of(Request request, NetworkSet trustedProxies)
    {
        if (!Addresses.TryParse(request.PeerAddress, out var address))
        {
            return null;
        }

        if (trustedProxies.IsEmpty || request.Headers["x-forwarded-for"] is not { } forwardedFor)
        {
            return address.ToString();
        }

        var hops = forwardedFor.Split(',', StringSplitOptions.TrimEntries);
        for (var i = hops.Length - 1; i >= 0 && trustedProxies.Contains(address); i--)
        {
            if (!Addresses.TryParse(WithoutPort(hops[i]), out address))
            {
                return null;
            }
        }

        return address.ToString();
    }

    /// <summary>Some load balancers write <c>192.0.2.1:4711</c> or <c>[2001:db8::1]:4711</c>.</summary>
    public static ReadOnlySpan<char> WithoutPort(ReadOnlySpan<char> hop)
    {
        var closingBracket = hop.IndexOf(']');
        if (hop.StartsWith('[') && closingBracket > 0)
        {
            return hop[1..closingBracket];
        }

        return hop.Count(':') == 1 ? hop[..hop.IndexOf(':')] : hop;
    }
}

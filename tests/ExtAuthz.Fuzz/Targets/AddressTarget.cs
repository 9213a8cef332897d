using System.Net;
using System.Text;
using ExtAuthz.Core.Networks;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Fuzz.Targets;

/// <summary>The input is read as <c>x-forwarded-for</c>, and as a list of CIDR blocks and addresses. .NET is the second parser.</summary>
internal sealed class AddressTarget : ITarget
{
    private const string Proxy = "10.0.0.1";
    private const string Stranger = "198.51.100.9";

    private static readonly IPNetwork[] Proxies = [IPNetwork.Parse("10.0.0.0/8"), IPNetwork.Parse("fd00::/8")];
    private static readonly NetworkSet ProxySet = new(Proxies);

    public IEnumerable<string> Seeds =>
    [
        "192.0.2.1, 10.1.2.3", "unknown, [2001:db8::1]:443, 10.0.0.2:80, fd00::1", "10.0.0.0/8,10.1.0.0/16,11.0.0.1,0.0.0.0/0",
        "2001:db8::/32,2001:db8:1::1,::ffff:192.0.2.0/120,::/0,192.0.2.255",
    ];

    public bool Run(byte[] input)
    {
        var text = Encoding.UTF8.GetString(input);
        CheckForwardedFor(text);
        List<IPNetwork> networks = [];
        foreach (var part in text.Split(','))
        {
            if (Addresses.TryParseNetwork(part, out var network))
            {
                CheckNetwork(part, network);
                networks.Add(network);
            }
        }

        CheckSet(networks);
        return networks.Count > 0;
    }

    private static string? SourceOf(string peer, string forwardedFor) =>
        SourceAddress.Of(Request.Describe("GET", "/", [("x-forwarded-for", forwardedFor)], peer), ProxySet);

    private static void CheckForwardedFor(string text)
    {
        Must.Hold(SourceOf(Stranger, text) == Stranger, "the header of a peer that is not a proxy was believed");
        Must.Hold(SourceOf(Proxy, $"{text}, {Stranger}") == Stranger, "a client's own entries were believed");
        if (SourceOf(Proxy, text) is { } source)
        {
            Must.Hold(IPAddress.Parse(source).ToString() == source, "the source is not an address in its usual spelling");
        }
    }

    private static void CheckNetwork(string text, IPNetwork network)
    {
        var host = text.Split('/')[0];
        var written = IPAddress.Parse(host);
        Must.Hold(network.Contains(written), $"{network} does not hold the address of {text}");
        Must.Hold(host.Contains(':') || written.ToString() == host, $"{host} is a spelling of IPv4 on which parsers differ");
        if (!written.IsIPv4MappedToIPv6 && IPNetwork.TryParse(text, out var theirs))
        {
            Must.Hold(network == theirs, $"{text} was read as {network}");
        }
    }

    private static void CheckSet(List<IPNetwork> networks)
    {
        var some = networks.Take(networks.Count / 2).ToList();
        var set = new NetworkSet(some);
        foreach (var address in networks.Select(network => network.BaseAddress))
        {
            var isInOne = some.Exists(network => network.BaseAddress.AddressFamily == address.AddressFamily && network.Contains(address));
            Must.Hold(set.Contains(address) == isInOne, $"the set misjudges {address}");
        }
    }
}

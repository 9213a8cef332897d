using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;

namespace ExtAuthz.Core.Networks;

/// <summary>CIDR blocks as sorted ranges, so that a lookup is a binary search however long the list is.</summary>
internal sealed class NetworkSet
{
    private readonly List<AddressRange> _version4;
    private readonly List<AddressRange> _version6;

    public NetworkSet(IReadOnlyCollection<IPNetwork> networks)
    {
        _version4 = Merge(networks, AddressFamily.InterNetwork, bits: 32);
        _version6 = Merge(networks, AddressFamily.InterNetworkV6, bits: 128);
    }

    public bool IsEmpty => _version4.Count == 0 && _version6.Count == 0;

    public bool Contains(IPAddress address)
    {
        var ranges = address.AddressFamily == AddressFamily.InterNetwork ? _version4 : _version6;
        var number = ToNumber(address);
        var low = 0;
        var high = ranges.Count - 1;
        while (low <= high)
        {
            var middle = (low + high) / 2;
            if (number < ranges[middle].First)
            {
                high = middle - 1;
            }
            else if (number > ranges[middle].Last)
            {
                low = middle + 1;
            }
            else
            {
                return true;
            }
        }

        return false;
    }

    private static List<AddressRange> Merge(IEnumerable<IPNetwork> networks, AddressFamily family, int bits)
    {
        var ranges = networks.Where(network => network.BaseAddress.AddressFamily == family).Select(network => ToRange(network, bits));
        List<AddressRange> merged = [];
        foreach (var range in ranges.OrderBy(range => range.First))
        {
            if (merged.Count > 0 && range.First <= merged[^1].Last)
            {
                merged[^1] = merged[^1] with { Last = UInt128.Max(merged[^1].Last, range.Last) };
            }
            else
            {
                merged.Add(range);
            }
        }

        return merged;
    }

    private static AddressRange ToRange(IPNetwork network, int bits)
    {
        var hostBits = bits - network.PrefixLength;
        var hostMask = hostBits == 128 ? UInt128.MaxValue : (UInt128.One << hostBits) - 1;
        var first = ToNumber(network.BaseAddress);
        return new AddressRange(first, first | hostMask);
    }

    private static UInt128 ToNumber(IPAddress address)
    {
        Span<byte> bytes = stackalloc byte[16];
        address.TryWriteBytes(bytes, out var length);
        return length == 4 ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt128BigEndian(bytes);
    }

    private readonly record struct AddressRange(UInt128 First, UInt128 Last);
}

using System.Net;
using CsCheck;
using ExtAuthz.Core.Networks;

namespace ExtAuthz.Tests.Networks;

public sealed class NetworkSetTests
{
    [Fact]
    public void Contains_AgreesWithTryingEachNetwork()
    {
        var address = Gen.Select(Gen.Bool, Gen.Int[0, 255], (isVersion4, number) => isVersion4 ? $"{number}.0.0.1" : $"{number:x}00::1");
        Gen.Select(Gen.Select(address, Gen.Int[0, 8]).Array[0, 6], address).ForAll(3000, each =>
        {
            var (blocks, text) = each;
            var networks = Array.ConvertAll(blocks, block => Network($"{block.Item1}/{block.Item2}"));
            var tested = IPAddress.Parse(text);
            var expected = networks.Any(network => network.BaseAddress.AddressFamily == tested.AddressFamily && network.Contains(tested));

            Assert.Equal(expected, new NetworkSet(networks).Contains(tested));
        });
    }

    private static IPNetwork Network(string text)
    {
        Assert.True(Addresses.TryParseNetwork(text, out var network));
        return network;
    }
}

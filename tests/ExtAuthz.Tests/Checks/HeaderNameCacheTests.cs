using System.Text;
using CsCheck;
using ExtAuthz.Checks;

namespace ExtAuthz.Tests.Checks;

public sealed class HeaderNameCacheTests
{
    // So few letters make most names collide. The last three spell the Kelvin sign, whose lower case is `k` in some runtimes.
    private static readonly Gen<byte[]> Names = Gen.OneOf<byte>((byte)'k', (byte)'K', (byte)'-', 0xE2, 0x84, 0xAA).Array[0, 5];

    [Fact]
    public void Decode_WhateverCameBefore_GivesTheNameInLowerCase() => Names.ForAll(20_000, name =>
        Assert.Equal(Encoding.UTF8.GetString(name).ToLowerInvariant(), HeaderNameCache.Decode(name)));

    [Fact]
    public void Decode_ALongName_GivesAllOfIt() =>
        Assert.Equal(new string('x', 1_000), HeaderNameCache.Decode(Encoding.ASCII.GetBytes(new string('X', 1_000))));
}

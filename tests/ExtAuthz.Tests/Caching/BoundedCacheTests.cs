using CsCheck;
using ExtAuthz.Core.Caching;

namespace ExtAuthz.Tests.Caching;

public sealed class BoundedCacheTests
{
    [Fact]
    public void Cache_WhateverIsAdded_HoldsNoMoreThanItsBytes_AndNoStaleValue() =>
        Gen.Select(Gen.Int[0, 20], Gen.Int[0, 6000]).Array[1, 60].ForAll(200, additions =>
        {
            var cache = new BoundedCache<int, Tuple<int>>(5000);
            Dictionary<int, int> latest = [];
            foreach (var (key, bytes) in additions)
            {
                cache.Add(key, Tuple.Create(latest[key] = bytes), bytes);
                var held = latest.Where(pair => cache.TryGet(pair.Key, out _)).ToList();

                Assert.InRange(cache.Bytes, held.Sum(pair => pair.Value), 5000);
                Assert.All(held, pair => Assert.True(cache.TryGet(pair.Key, out var value) && value.Item1 == pair.Value));
            }
        });

    [Fact]
    public void Entry_ThatKeepsBeingRead_OutlivesThoseThatAreNot()
    {
        var cache = new BoundedCache<int, string>(10_000);
        for (var key = 0; key < 1000; key++)
        {
            cache.Add(key, "value", 1000);
            Assert.True(cache.TryGet(0, out _));
        }

        Assert.Equal((false, true), (cache.TryGet(1, out _), cache.TryGet(999, out _)));
    }
}

using CsCheck;
using ExtAuthz.Portal.Routes;

namespace ExtAuthz.Tests.Portal.Routes;

public sealed class ScopeCoverTests
{
    private static readonly string[] Scopes = ["a", "b", "c", "d", "e", "f", "g"];

    [Fact]
    public void Cover_IsWhatTryingEverySetFinds()
    {
        var routes = Gen.OneOf(Scopes).Array[1, 3];
        Gen.Select(routes.Array[1, 8], routes.Array[0, 8]).ForAll(500, api =>
        {
            var (picked, others) = api;
            int CountOpened(IReadOnlyList<string> scopes) => picked.Concat(others).Count(route => route.Intersect(scopes).Any());

            var expected = Enumerable.Range(1, (1 << Scopes.Length) - 1)
                .Select(bits => Scopes.Where((_, index) => (bits >> index & 1) == 1).ToList())
                .Where(scopes => picked.All(route => route.Intersect(scopes).Any()))
                .OrderBy(scopes => scopes.Count)
                .ThenBy(CountOpened)
                .ThenBy(scopes => string.Concat(scopes), StringComparer.Ordinal)
                .First();

            var cover = ScopeCover.Find(picked, CountOpened);

            Assert.Equal(expected, cover.Scopes);
            Assert.True(cover.IsExact);
        });
    }

    [Fact]
    public void SixteenScopesToChooseFrom_BesideManyForcedOnes_AreExact()
    {
        var pairs =
            from first in Enumerable.Range(0, 16)
            from second in Enumerable.Range(0, first)
            select new[] { $"s{first}", $"s{second}" };
        var forced = Enumerable.Range(0, 30).Select(number => new[] { $"forced{number}" });

        var cover = ScopeCover.Find(pairs.Concat(forced), scopes => scopes.Count);

        Assert.Equal((15 + 30, true), (cover.Scopes.Count, cover.IsExact));
    }

    [Fact]
    public void TooManyCombinations_StillOpenEveryRoute_AndSaySo()
    {
        var needs = Enumerable.Range(0, 18).Select(number => new[] { $"a{number}", $"b{number}" }).ToList();

        var cover = ScopeCover.Find(needs, scopes => scopes.Count);

        Assert.False(cover.IsExact);
        Assert.All(needs, need => Assert.Single(need.Intersect(cover.Scopes)));
    }
}

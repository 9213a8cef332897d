using CsCheck;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Tests.Paths;

public sealed class OverlapIndexTests
{
    [Fact]
    public void FindFirst_AgreesWithComparingEachPattern() => Gen.Select(RouteSketch.Tables, RouteSketch.Tables).ForAll(500, each =>
    {
        var patterns = Array.ConvertAll(each.Item1, route => RouteKey.Parse(route.Key).Pattern);
        var index = new OverlapIndex(patterns);
        foreach (var query in each.Item2.Select(route => RouteKey.Parse(route.Key).Pattern))
        {
            Assert.Equal(Array.FindIndex(patterns, pattern => PatternOverlap.Exists(query, pattern)), index.FindFirst(query) ?? -1);
        }
    });

    [Fact]
    public void OpenWideRoute_AfterManyHarmlessOnes_StillGetsItsWarning()
    {
        var harmless = Enumerable.Range(0, 300).Select(i => $"GET /open{i}/{{id}}");
        var loaded = Configs.Load(Configs.Open + Configs.Routes([.. harmless, "GET /admin!", "GET /{page}"]));

        Assert.Contains("`GET /{page}` is wide", Assert.Single(loaded.Warnings).What);
    }
}

using ExtAuthz.Portal.Routes;
using ExtAuthz.Portal.Settings;

namespace ExtAuthz.Tests.Portal.Routes;

public sealed class TeamRoutesTests
{
    // Each word is a route, and each of its letters a scope. The first two routes are picked.
    [Theory]
    [InlineData("rm rm rm wm m r", "", "")] // The other scope opens more.
    [InlineData("ab ab a b", "", "")] // It opens as many, but others.
    [InlineData("ab ab ab", "", "")] // It opens the same.
    [InlineData("am bm m m a", "", "")] // The other scopes open fewer, but a new one.
    [InlineData("am bm m", "m", "a b")]
    [InlineData("am bm m am", "m", "a b")]
    [InlineData("amn bmn mn", "m", "a b")] // A second wide scope does not hide the narrow ones.
    public async Task DoingWithoutAScope_IsOffered_OnlyIfItClosesRoutesAndOpensNone(string routes, string offered, string then)
    {
        var lines = routes.Split(' ').Select((letters, number) =>
            $"  GET /{number}: {{scopes: [{string.Join(", ", letters.Select(letter => $"s/{letter}"))}]}}\n");
        var catalog = await PortalFiles.Catalog(PortalFiles.Api.Replace("  GET /a:", string.Concat(lines)));
        var team = new TeamRoutes(catalog, new Team("t", "t", catalog.Scopes.ToHashSet(), 1), catalog.Scopes);
        string[] picked = ["GET /0", "GET /1"];

        var plan = team.Plan(picked);

        Assert.NotEmpty(plan.AlsoOpened);
        Assert.Equal(offered, Letters(plan.Replaceable));
        Assert.Equal(then, Letters(plan.Replaceable.SelectMany(scope => team.Plan(picked, scope).Cover.Scopes)));
    }

    private static string Letters(IEnumerable<string> scopes) => string.Join(' ', scopes).Replace("s/", "");
}

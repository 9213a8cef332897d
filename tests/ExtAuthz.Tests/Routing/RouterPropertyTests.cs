using CsCheck;

namespace ExtAuthz.Tests.Routing;

public sealed class RouterPropertyTests
{
    private static readonly Gen<(string Method, string[] Path)[]> Requests = Gen.Select(
        Gen.OneOf("GET", "POST", "HEAD", "PUT"),
        Gen.OneOf("a", "a", "b", "c", "A").Array[0, 4],
        Gen.Int[0, 3],
        (method, parts, slash) => (method, slash == 0 || parts.Length == 0 ? [.. parts, ""] : parts)).Array[30];

    [Theory]
    [InlineData("http")]
    [InlineData("rest")]
    public void Router_InAnyOrder_AgreesWithThePlainRules(string type) => Gen.Select(RouteSketch.Tables, Requests).ForAll(300, each =>
    {
        var (routes, requests) = each;
        var head = $"api: {{type: {type}}}\ndefaults: {{authorizer: none}}\n";
        using var forwards = new TestApi(head + Configs.Routes(routes.Select(route => route.Key)));
        using var backwards = new TestApi(head + Configs.Routes(routes.Select(route => route.Key).Reverse()));
        foreach (var (method, path) in requests)
        {
            var line = $"{method} /{string.Join('/', path)}";
            var expected = Winner(routes, method, path, type)?.Key ?? (type == "http" ? "404 no_route" : "403 no_route");

            Assert.Equal((line, expected, expected), (line, forwards.Decide(line).Routed(), backwards.Decide(line).Routed()));
        }
    });

    [Fact]
    public void NearMissGuard_RequestSpeltAsItsRouteIs_IsNeverRefused() => Gen.Select(RouteSketch.Tables, Requests).ForAll(300, each =>
    {
        var (routes, requests) = each;
        using var api = new TestApi(Configs.Open + Configs.Routes(routes.Select(route => route.ToString())));

        // The bare prefix of a greedy route is that route but for a final slash.
        foreach (var (method, path) in requests.Where(request => request.Method != "HEAD" && !request.Path.Intersect(["A", ""]).Any()
            && !routes.Any(route => !route.Fits(request.Path) && route.Fits(request.Path, greedyMayBeAbsent: true))))
        {
            var line = $"{method} /{string.Join('/', path)}";
            var winner = Winner(routes, method, path, "http");
            var expected = winner is null ? "404 no_route" : winner.IsProtected ? "401 missing_identity" : winner.Key;

            Assert.Equal((line, expected), (line, api.Decide(line).Routed()));
        }
    });

    // A REST API ignores a final slash, and so has no greedy match on nothing.
    private static RouteSketch? Winner(RouteSketch[] routes, string method, string[] path, string type) => routes
        .Where(route => route.Takes(method) && route.Fits(type == "rest" && path is [_, .., ""] ? path[..^1] : path))
        .Where(route => !(type == "rest" && route.IsGreedy && path is [""]))
        .MinBy(route => route.Rank, StringComparer.Ordinal);
}

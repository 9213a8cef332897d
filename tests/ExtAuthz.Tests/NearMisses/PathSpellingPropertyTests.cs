using CsCheck;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Tests.NearMisses;

public sealed class PathSpellingPropertyTests
{
    private const string Integrations = "integrations: {root: {url: 'http://app.test'}, under: {url: 'http://app.test/a'}}\n";

    private static readonly Gen<string> Step = Gen.Select(
        Gen.OneOf("/", "/", "/", "/", "/", "//", "%2F"),
        Gen.OneOf("a", "a", "a", "b", "b", "c", "A", "%61", "%42", "", ".", "%2e%2E"),
        Gen.OneOf("", "", "", "", "", "", ";x", "%3Bx"),
        (slash, word, parameter) => slash + word + parameter);

    private static readonly Gen<(string Method, string Path, string? Override)[]> Requests = Gen.Select(
        Gen.OneOf("GET", "POST", "HEAD"),
        Step.Array[1, 4].Select(steps => string.Concat(steps)),
        Gen.OneOf<string?>(null, null, null, "GET", "POST", "HEAD")).Array[60];

    // Some routes reach the same backend under a base path.
    private static readonly Gen<(RouteSketch Route, bool IsUnder)[]> Tables = Gen.Select(
        RouteSketch.Tables,
        Gen.Int[0, 3].Array[9],
        (routes, dice) => routes.Select((route, i) => (route, dice[i] == 0 && route.Parts is not [])).ToArray());

    [Theory]
    [InlineData("http", false)]
    [InlineData("http", true)]
    [InlineData("rest", false)]
    [InlineData("rest", true)]
    public void AnySpelling_WithoutAToken_NeverReachesAProtectedHandler(string type, bool letIn)
    {
        // A REST API's backend was written for paths whose final slash means nothing.
        var backends = Array.FindAll(LenientBackend.All, backend => type == "http" || backend.IgnoresSlash);
        var head = $"api: {{type: {type}, allowEncodedSlashes: {letIn}, allowSemicolons: {letIn}}}\n" + Integrations + Configs.Authorizers;
        var (allowed, nearMisses) = (0, 0);
        Gen.Select(Tables, Requests).ForAll(150, each =>
        {
            var (routes, requests) = each;
            var table = Configs.Routes(routes.Select(Declare));
            using var api = new TestApi(head + table);

            // Where the file gives two routes one handler, it has opened that handler itself, and is warned of it.
            var handlers = routes.Select(one => one.IsUnder ? one.Route.Under("a") : one.Route).OrderBy(one => one.IsProtected).ToArray();
            foreach (var (method, path, other) in requests)
            {
                var decision = api.Decide($"{method} {path}", other is null ? [] : [$"x-http-method-override: {other}"]);
                nearMisses += decision.Reason == Reason.NearMiss ? 1 : 0;
                if (decision.Outcome is Forward && handlers[^1].IsProtected)
                {
                    allowed++;
                    var fooled = backends
                        .Where(backend => !backend.Overrides || other is not null)
                        .Where(backend => !backend.HeadIsGet || method == "HEAD" || other == "HEAD")
                        .FirstOrDefault(backend => backend.Serve(handlers, method, decision.Target(), other) is { IsProtected: true });
                    Assert.True(fooled is null, $"{method} {path} (override: {other}) passed as {decision.Routed()} to {fooled}\n{table}");
                }
            }
        });

        Assert.True(allowed > 200 && nearMisses > 30, $"Too few cases came close: {allowed} allowed, {nearMisses} near misses.");
    }

    private static string Declare((RouteSketch Route, bool IsUnder) each) =>
        $"{each.Route.Key}: {{authorizer: {(each.Route.IsProtected ? "users" : "none")}, "
        + $"integration: {(each.IsUnder ? "under" : "root")}}}";
}

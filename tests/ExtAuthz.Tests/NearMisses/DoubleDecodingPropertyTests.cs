using CsCheck;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Tests.NearMisses;

public sealed class DoubleDecodingPropertyTests
{
    private static readonly Gen<(string Method, string Path, string? Override)[]> Requests = Gen.Select(
        Gen.OneOf("GET", "POST", "HEAD"),
        Gen.OneOf("/a", "/a", "/b", "/c", "/A", "/%61", "/%2561", "/%2542", "/").Array[1, 3].Select(steps => string.Concat(steps)),
        Gen.OneOf<string?>(null, null, "GET", "POST")).Array[60];

    // With a policy every route is open, and a Deny for each protected route's own ARNs takes the authorizer's place.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnySpelling_NeverReachesAProtectedHandler(bool byPolicy)
    {
        var allowed = 0;
        var nearMisses = 0;
        Gen.Select(RouteSketch.Tables, Requests).ForAll(120, each =>
        {
            var (table, requests) = each;
            var routes = Array.ConvertAll(table, route => route with { IsProtected = route.IsProtected && route.Parts is not null });
            var config = byPolicy ? WithPolicy(routes) : Configs.Open + Configs.Routes(routes.Select(route => route.ToString()));
            using var api = new TestApi(config);
            foreach (var (method, path, other) in requests)
            {
                var decision = api.Decide(other is null ? $"{method} {path}" : $"{method} {path}?_method={other}");
                nearMisses += decision.Reason == Reason.NearMiss ? 1 : 0;
                if (decision.Outcome is Forward)
                {
                    allowed++;
                    var fooled = FindFooledBackend(routes, method, decision.Target().Split('?')[0], other);
                    Assert.True(fooled is null, $"{method} {path} (override: {other}) passed to {fooled}\n{config}");
                }
            }
        });

        Assert.True(allowed > 200 && nearMisses > 30, $"Too few cases came close: {allowed} allowed, {nearMisses} near misses.");
    }

    private static LenientBackend? FindFooledBackend(RouteSketch[] routes, string method, string path, string? other) => LenientBackend.All
        .Where(backend => backend is { SplitsEncodedSlash: false, Parameters: LenientBackend.Drops.Never })
        .FirstOrDefault(backend => backend.Serve(routes, method, Uri.UnescapeDataString(path), other) is { IsProtected: true });

    private static string WithPolicy(RouteSketch[] routes)
    {
        var denied = string.Join(", ", routes.Where(route => route.IsProtected).Select(ResourceOf));
        var statements = "{Effect: Allow, Principal: '*', Action: '*', Resource: '*'}, "
            + $"{{Effect: Deny, Principal: '*', Action: '*', Resource: [{denied}]}}";
        var head = $"api: {{resourcePolicy: {{Statement: [{statements}]}}}}\n";
        return head + Configs.Open + Configs.Routes(routes.Select(route => route.Key));
    }

    private static string ResourceOf(RouteSketch route)
    {
        var method = route.Method == "ANY" ? "*" : route.Method;
        return $"'execute-api:/$default/{method}/{string.Join('/', route.Parts!.Select(part => part.StartsWith('{') ? "*" : part))}'";
    }
}

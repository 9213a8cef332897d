using ExtAuthz.Core.Documents;
using ExtAuthz.Reload;

namespace ExtAuthz.Tests.Reload;

public sealed class StaticEnvoyConfigTests
{
    private const string Cors = "cors: {allowOrigins: 'https://app.example'}";

    private const string Config = """
        api: {id: shop}
        integrations:
          books: {url: "https://books.example", timeout: 30s}
        authorizers:
          custom: {type: lambda, url: "http://127.0.0.1:9000/", timeout: 1s}
        routes:
          GET /books: {authorizer: custom, integration: books}
        """;

    [Theory]
    [InlineData("timeout: 30s", "timeout: 31s", "Envoy keeps the old timeout of `books`")]
    [InlineData("timeout: 30s", "timeout: 0", "Envoy keeps the old timeout and idleTimeout of `books`")]
    [InlineData("timeout: 30s", "idleTimeout: 1m", "Envoy keeps the old idleTimeout of `books`")]
    [InlineData("timeout: 30s", "protocol: http2", "Envoy keeps the old protocol of `books`")]
    [InlineData("timeout: 30s", "caFile: /ca.pem", "Envoy keeps the old caFile of `books`")]
    [InlineData("timeout: 1s", "timeout: 5001ms", "`custom` may take longer than Envoy waits")]
    [InlineData("id: shop", Cors, "`api.cors` is new, but Envoy still passes on the backends' own CORS headers")]
    public void Change_ThatNeedsANewEnvoyConfig_IsAWarning(string before, string after, string message)
    {
        var conflict = Assert.Single(Conflicts(Config, Config.Replace(before, after)));

        Assert.Equal((true, message), (conflict.IsWarning, conflict.What));
    }

    [Theory]
    [InlineData("timeout: 1s", "timeout: 5s")]
    [InlineData("timeout: 30s", "idleTimeout: 10m, protocol: http1")]
    [InlineData("books.example", "Books.Example:443/v2")]
    public void Change_ThatLeavesEnvoysConfigTheSame_IsNoConflict(string before, string after) =>
        Assert.Empty(Conflicts(Config, Config.Replace(before, after)));

    [Theory]
    [InlineData("20s", 0)]
    [InlineData("21s", 1)]
    public void FunctionTimeout_IsComparedWithTheLongestAtStart(string next, int warnings)
    {
        var conflicts = Conflicts(Config.Replace("timeout: 1s", "timeout: 20s"), Config.Replace("timeout: 1s", $"timeout: {next}"));

        Assert.Equal(warnings, conflicts.Count);
    }

    [Fact]
    public void Cors_Removed_IsAWarning()
    {
        var conflict = Assert.Single(Conflicts(Config.Replace("id: shop", Cors), Config));

        Assert.Contains("Envoy still removes", conflict.What);
    }

    [Fact]
    public void Cors_AddedWhereAMeshWritesEnvoysConfig_IsNoConflict()
    {
        const string Routes = "routes: {GET /a: {authorizer: none}}";

        Assert.Empty(Conflicts(Routes, $"api: {{{Cors}}}\n{Routes}"));
    }

    private static List<Diagnostic> Conflicts(string first, string next)
    {
        using var envoy = new StaticEnvoyConfig(Configs.Valid(first));
        return [.. envoy.FindConflicts(Configs.Load(next))];
    }
}

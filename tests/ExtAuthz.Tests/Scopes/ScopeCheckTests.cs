namespace ExtAuthz.Tests.Scopes;

public sealed class ScopeCheckTests
{
    [Theory]
    [InlineData("r999", "allowed")]
    [InlineData("R999", "403 missing_scope")]
    public void LongLists_NeedOneScopeInCommon_AndGiveAShortDetail(string lastScope, string expected)
    {
        var required = string.Join(", ", Enumerable.Range(0, 1000).Select(number => $"r{number}"));
        var granted = string.Join(' ', Enumerable.Range(0, 1000).Select(number => $"t{number}").Append(lastScope));
        using var api = new TestApi(Configs.Closed + Configs.Routes($"GET /: {{scopes: [{required}]}}"));

        var decision = api.Decide("GET /", Tokens.Bearer($"{{'scope': '{granted}'}}"));

        Assert.Equal(expected, decision.Verdict());
        Assert.InRange(decision.Detail?.Length ?? 0, 0, 500);
    }
}

using ExtAuthz.Core.Configuration;
using ExtAuthz.Reload;

namespace ExtAuthz.Tests.Reload;

public sealed class EnvoyContractTests
{
    [Theory]
    [InlineData("1s", "5s", false)]
    [InlineData("1s", "5001ms", true)]
    [InlineData("20s", "20s", false)]
    [InlineData("20s", "21s", true)]
    public void FindConflicts_LongerTimeout_WarnsOnlyPastWhatEnvoyWasTold(string first, string next, bool warns)
    {
        var conflicts = new EnvoyContract(WithTimeout(first)).FindConflicts(WithTimeout(next));

        Assert.Equal(warns, conflicts.Any(conflict => conflict.ToString().Contains("may take longer than Envoy waits")));
    }

    private static ApiConfig WithTimeout(string timeout) => ConfigLoader.Parse(
        $$"""
        integrations:
          books: {url: "http://127.0.0.1:8081"}
        authorizers:
          custom: {type: lambda, url: "http://127.0.0.1:9000/", timeout: {{timeout}}}
        routes:
          GET /books: {authorizer: custom, integration: books}
        """,
        "extauthz.yaml").Config!;
}

using ExtAuthz.Core.Context;

namespace ExtAuthz.Tests.ApiKeys;

/// <summary><c>$context.identity.apiKey</c> and <c>apiKeyId</c> in headers, rules and identity sources.</summary>
public sealed class ApiKeyVariableTests : IDisposable
{
    private readonly StubServer _function = new();

    [Theory]
    [InlineData("rest", "/required", "gold-secret", "gold")]
    [InlineData("http", "/required", "gold-secret", "gold")]
    [InlineData("rest", "/optional", "gold-secret", "gold")]
    [InlineData("http", "/optional", "gold-secret", null)]
    [InlineData("rest", "/optional", "unknown-secret", null)]
    [InlineData("rest", "/optional", "disabled-secret", null)]
    public void Headers_NameOnlyAValidKey(string apiType, string path, string sent, string? expectedId)
    {
        using var api = Api($"type: {apiType}");

        var exchange = api.Decide($"GET {path}", $"x-api-key: {sent}", "x-key-id: forged");

        Assert.Equal(expectedId, exchange.BackendHeaders().SingleOrDefault(header => header.Name == "x-key-id").Value);
        Assert.Equal(expectedId is null ? null : sent, exchange.Header("x-key"));
    }

    [Theory]
    [InlineData("gold-secret", "allowed")]
    [InlineData("silver-secret", "403 rule_failed")]
    [InlineData("gold", "403 rule_failed")]
    public void Rules_OnTheRouteAndOnTheApi_SeeTheKeysId(string sent, string expected)
    {
        using var routeRule = Api("type: rest");
        using var apiRule = Api("type: rest, require: {value: $context.identity.apiKeyId, equals: gold}");

        Assert.Equal(expected, routeRule.Decide("GET /gold", $"x-api-key: {sent}").Verdict());
        Assert.Equal(expected, apiRule.Decide("GET /required", $"x-api-key: {sent}").Verdict());
    }

    [Fact]
    public async Task Rule_FailsOnTheKeysValue_DoesNotShowIt()
    {
        using var api = Api("type: rest, require: {value: $context.identity.apiKey, like: 'gold-*'}");
        var explanation = new Explanation();

        var decision = await api.Gateway.DecideAsync(TestApi.RequestOf("GET /required", "x-api-key: silver-secret"), explanation);

        Assert.Equal(403, decision.Status);
        Assert.DoesNotContain("silver-secret", decision.Detail + string.Concat(explanation.Steps));
    }

    [Fact]
    public async Task IdentitySource_TheKey_CachesOneAnswerPerKey()
    {
        using var api = Api("type: rest");
        AnswerWith(usageIdentifierKey: null);

        foreach (var key in new[] { "gold-secret", "silver-secret", "gold-secret" })
        {
            Assert.Equal("allowed", (await api.DecideAsync("GET /function", $"x-api-key: {key}")).Verdict());
        }

        Assert.Equal("401 missing_identity", (await api.DecideAsync("GET /function", "x-api-key: unknown-secret")).Verdict());
        Assert.Equal(2, _function.Calls("/"));
    }

    [Fact]
    public async Task Headers_TheFunctionSuppliesAKey_NameThatKey_WhichExplainHides()
    {
        using var api = Api("type: rest");
        AnswerWith(usageIdentifierKey: "silver-secret");
        var explanation = new Explanation();

        var decision = await api.Gateway.DecideAsync(TestApi.RequestOf("GET /function", "x-api-key: gold-secret"), explanation);

        Assert.Equal("silver", decision.Headers.Single(header => header.Name == "x-key-id").Value);
        Assert.Contains("silver-secret", explanation.Credentials);
    }

    [Fact]
    public async Task ApiRule_TheFunctionReplacesTheKey_MustHoldForThatKeyToo()
    {
        using var api = Api("type: rest, require: {value: $context.identity.apiKeyId, equals: gold}");
        AnswerWith(usageIdentifierKey: "silver-secret");

        Assert.Equal("403 rule_failed", (await api.DecideAsync("GET /function", "x-api-key: gold-secret")).Verdict());
    }

    public void Dispose() => _function.Dispose();

    private void AnswerWith(string? usageIdentifierKey)
    {
        var key = usageIdentifierKey is null ? "" : $", \"usageIdentifierKey\": \"{usageIdentifierKey}\"";
        _function.Answer("/", $$"""
            {
              "principalId": "alice",
              "policyDocument": {"Version": "2012-10-17", "Statement": [{"Effect": "Allow", "Action": "*", "Resource": "*"}]}
              {{key}}
            }
            """);
    }

    private TestApi Api(string apiSettings) => new($$$"""
        api: { {{{apiSettings}}} }
        authorizers:
          custom: {type: lambda, url: "{{{_function.Url}}}", identitySource: context.identity.apiKey}
        usagePlans: {free: {}}
        apiKeys:
          gold: {value: gold-secret, usagePlan: free}
          silver: {value: silver-secret, usagePlan: free}
          disabled: {value: disabled-secret, usagePlan: free, enabled: false}
        defaults:
          authorizer: none
          apiKeyRequired: true
          headers: {x-key-id: $context.identity.apiKeyId, x-key: $context.identity.apiKey}
        routes:
          GET /required:
          GET /optional: {apiKeyRequired: false}
          GET /gold: {require: {value: $context.identity.apiKeyId, equals: gold}}
          GET /function: {authorizer: custom}
        """);
}

namespace ExtAuthz.Tests.Authorizers.Lambda;

public sealed class ResultTtlTests : IDisposable
{
    private const string Simple = "simpleResponses: true, identitySource: $request.header.a";
    private const string Yes = """{"isAuthorized":true}""";
    private const string No = """{"isAuthorized":"false"}""";

    private readonly StubServer _function = new();

    [Theory]
    [InlineData("", 300, Yes, No)]
    [InlineData(", resultTtl: 30s", 30, Yes, No)]
    [InlineData(", resultTtl: 1h", 3600, No, Yes)]
    public async Task Answer_ServesEveryRouteAtOnce_UntilItsTtlEnds(string ttl, int seconds, string first, string second)
    {
        using var api = Api(Simple + ttl, first);
        Assert.Equal(VerdictOf(first), await GetAsync(api, "/a", "a: 1"));
        _function.Answer("/", second);

        api.Advance(seconds - 0.001);
        Assert.Equal(VerdictOf(first), api.Decide("GET /b", "a: 1").Verdict());
        api.Advance(0.001);
        Assert.Equal(VerdictOf(second), await GetAsync(api, "/a", "a: 1"));
        Assert.Equal(VerdictOf(second), api.Decide("GET /a", "a: 1").Verdict());

        static string VerdictOf(string answer) => answer == Yes ? "allowed" : "403 authorizer_denied";
    }

    [Theory]
    [InlineData(Simple + ", resultTtl: 0", Yes, "allowed")]
    [InlineData("simpleResponses: true", Yes, "allowed")]
    [InlineData(Simple, """{"isAuthorized":"yes"}""", "500 authorizer_failed")]
    [InlineData(Simple, """{"errorMessage":"Unauthorized"}""", "401 authorizer_unauthorized")]
    public async Task Answer_WithNoTtlNoSourceOrNoVerdict_IsNotKept(string settings, string answer, string expected)
    {
        using var api = Api(settings, answer);

        Assert.Equal((expected, expected, 2), (await GetAsync(api, "/a", "a: 1"), await GetAsync(api, "/a", "a: 1"), _function.Calls("/")));
    }

    [Theory]
    [InlineData("/a", "a: 1", "b: 2,3")]
    [InlineData("/a", "a: 1,2", "b: 33")]
    [InlineData("/prod/a", "a: 1,2", "b: 3")]
    public async Task Answer_IsKeptByStageAndByEachSource(string path, string a, string b)
    {
        using var api = Api("simpleResponses: true, identitySource: [$request.header.a, $request.header.b]", Yes);
        Assert.Equal("allowed", await GetAsync(api, "/a", "a: 1,2", "b: 3"));
        _function.Answer("/", No);

        Assert.Equal("403 authorizer_denied", await GetAsync(api, path, a, b));
    }

    [Fact]
    public async Task CachedPolicy_IsEvaluatedAgain_ForEachArnAndTime()
    {
        using var api = Api("identitySource: $request.header.a", """
            {"principalId": "ann", "policyDocument": {"Statement": {
              "Effect": "Allow", "Action": "execute-api:Invoke", "Resource": "arn:aws:execute-api:*:*:*/$default/GET/a",
              "Condition": {"DateLessThan": {"aws:CurrentTime": "2024-01-02T03:05:05Z"}}}}}
            """);

        Assert.Equal("allowed", await GetAsync(api, "/a", "a: 1"));
        Assert.Equal("403 policy_denied", api.Decide("GET /b", "a: 1").Verdict());
        Assert.Equal("403 policy_denied", api.Decide("GET /a/7", "a: 1").Verdict());
        Assert.Equal("allowed", api.Decide("GET /a", "a: 1").Verdict());
        api.Advance(60);
        Assert.Equal("403 policy_denied", api.Decide("GET /a", "a: 1").Verdict());
    }

    public void Dispose() => _function.Dispose();

    private static async Task<string> GetAsync(TestApi api, string path, params string[] headers) =>
        (await api.DecideAsync($"GET {path}", headers)).Verdict();

    private TestApi Api(string settings, string answer)
    {
        _function.Answer("/", answer);
        return new TestApi($"authorizers: {{f: {{type: lambda, url: '{_function.Url}', {settings}}}}}\n"
            + "stages: {$default: {}, prod: {}}\ndefaults: {authorizer: f}\n" + Configs.Routes("GET /a", "GET /a/{id}", "GET /b"));
    }
}

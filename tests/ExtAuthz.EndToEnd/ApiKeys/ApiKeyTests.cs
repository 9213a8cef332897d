namespace ExtAuthz.EndToEnd.ApiKeys;

/// <summary>Each test that spends has keys of its own. No bucket here gains a token during a run.</summary>
public sealed class ApiKeyFixture : ServiceFixture
{
    internal override string Config => $$$"""
        api: {type: rest}
        stages: {prod: {}, dev: {}}
        authorizers:
          users: {type: jwt, issuer: "{{{Issuer.Url}}}", audience: api}
          custom: {type: lambda, url: "{{{Stub.Url}}}", identitySource: method.request.header.x-ticket}
        usagePlans:
          free: {}
          prod-only: {stages: prod}
          two: {quota: {limit: 2, period: month}}
          slow:
            throttle: {rate: 0.0001, burst: 4}
            quota: {limit: 3, period: month}
            routeThrottles:
              GET /search: {rate: 0.0001, burst: 2}
        apiKeys:
          good: {value: good-key-0123456789-0123456789, usagePlan: free}
          retired: {value: retired-key-0123456789-0123456789, usagePlan: free, enabled: false}
          prod: {value: prod-key-0123456789-0123456789, usagePlan: prod-only}
          first: {value: first-key-0123456789-0123456789, usagePlan: two}
          second: {value: second-key-0123456789-0123456789, usagePlan: two}
          careful: {value: careful-key-0123456789-0123456789, usagePlan: two}
          function: {value: function-key-0123456789-0123456789, usagePlan: two}
          slow: {value: slow-key-0123456789-0123456789, usagePlan: slow}
        defaults: {authorizer: none, apiKeyRequired: true}
        routes:
          GET /books:
          GET /search:
          GET /open: {apiKeyRequired: false}
          GET /users/{id}: {authorizer: users, require: {claim: sub, equals: $request.path.id}}
          GET /custom: {authorizer: custom}
        """;
}

public sealed class ApiKeyTests(ApiKeyFixture fixture) : IClassFixture<ApiKeyFixture>
{
    [Theory]
    [InlineData("/prod/books", "good", "allowed")]
    [InlineData("/prod/books", "GOOD", "bad_api_key")]
    [InlineData("/prod/books", "unknown", "bad_api_key")]
    [InlineData("/prod/books", "retired", "bad_api_key")]
    [InlineData("/prod/books", "prod", "allowed")]
    [InlineData("/dev/books", "prod", "bad_api_key")]
    [InlineData("/prod/open", "unknown", "allowed")]
    [InlineData("/prod/users/alice", "good", "missing_identity")]
    [InlineData("/prod/users/alice", "unknown", "missing_identity")]
    public async Task Check_KeyInTheHeader_MustBeKnownEnabledAndForTheStage(string path, string key, string reason) =>
        Assert.Equal([reason], await Reasons(WithKey(path, key)));

    [Fact]
    public async Task Check_NoSingleKeyInTheHeader_IsForbiddenAsOnApiGateway()
    {
        var bare = Request.Get("/prod/books");
        Request[] requests =
        [
            bare, bare.Header("x-api-key", ""), Request.Get($"/prod/books?x-api-key={Key("good")}"),
            WithKey("/prod/books", "good").Header("x-api-key", Key("unknown")),
        ];

        await Assert.AllAsync(requests, async request =>
            Assert.Equal((403, "ForbiddenException", """{"message":"Forbidden"}"""), ErrorOf(await fixture.Service.Check(request))));
    }

    [Fact]
    public async Task Check_Quota_IsPerKeyAcrossStagesAndRoutes()
    {
        Assert.Equal(["allowed", "allowed"], await Reasons(WithKey("/prod/books", "first"), WithKey("/dev/search", "first")));

        var over = await fixture.Service.Check(WithKey("/prod/search", "first"));

        Assert.Equal((429, "LimitExceededException", """{"message":"Limit Exceeded"}"""), ErrorOf(over));
        Assert.Equal("quota_exceeded", over.Reason);
        Assert.Equal(["allowed"], await Reasons(WithKey("/prod/books", "second")));
    }

    [Fact]
    public async Task Check_Denied_SpendsNoQuota()
    {
        var token = fixture.Issuer.Mint();
        var own = WithKey("/prod/users/alice", "careful");
        var other = WithKey("/prod/users/bob", "careful");

        Assert.Equal(
            ["missing_identity", "rule_failed", "allowed", "allowed", "quota_exceeded"],
            await Reasons(own, other.Bearer(token), own.Bearer(token), own.Bearer(token), own.Bearer(token)));
    }

    [Fact]
    public async Task Check_OverAPlansThrottle_SpendsNoQuota()
    {
        var books = WithKey("/prod/books", "slow");
        var search = WithKey("/prod/search", "slow");

        Assert.Equal(["allowed", "allowed", "throttled"], await Reasons(search, search, search));
        var throttled = await fixture.Service.Check(search);
        Assert.Equal((429, "TooManyRequestsException", """{"message":"Too Many Requests"}"""), ErrorOf(throttled));
        Assert.Equal(["allowed", "quota_exceeded"], await Reasons(books, books));
    }

    [Fact]
    public async Task Check_KeyFromTheFunction_WinsOverTheHeaderAndIsCountedFromTheCacheToo()
    {
        var request = WithKey("/prod/custom", "good").Header("x-ticket", "counted");
        fixture.Stub.Forget();
        fixture.Stub.Reply(FunctionAnswer(Key("function")));
        fixture.Service.Secrets.Add(Key("function"));

        Assert.Equal(["allowed", "allowed", "quota_exceeded"], await Reasons(request, request, request));
        Assert.Single(fixture.Stub.Requests);
    }

    [Fact]
    public async Task Check_RestRequestEvent_HasTheKeyAndItsIdOnlyIfTheKeyIsValid()
    {
        fixture.Stub.Forget();
        fixture.Stub.Reply(FunctionAnswer(Key("good")));

        await fixture.Service.Check(WithKey("/prod/custom", "prod").Header("x-ticket", "valid"));
        await fixture.Service.Check(WithKey("/prod/custom", "unknown").Header("x-ticket", "invalid"));

        var identities = fixture.Stub.Requests.Select(call => call.Json["requestContext"]!["identity"]!.AsObject()).ToList();
        Assert.Equal(Key("prod"), (string?)identities[0]["apiKey"]);
        Assert.Equal("prod", (string?)identities[0]["apiKeyId"]);
        Assert.DoesNotContain(identities[1], member => member.Key is "apiKey" or "apiKeyId");
    }

    [Theory]
    [Slow]
    [InlineData("header", "allowed", "bad_api_key")]
    [InlineData("authorizer", "bad_api_key", "allowed")]
    public async Task Check_ApiKeySource_IgnoresTheOtherSource(string source, string byHeader, string byFunction)
    {
        await using var service = await Service.Start(fixture.Config
            .Replace("type: rest", $"type: rest, apiKeySource: {source}")
            .Replace("apiKeyRequired: true", "apiKeyRequired: false")
            .Replace("{authorizer: custom}", "{authorizer: custom, apiKeyRequired: true}"));

        fixture.Stub.Reply(FunctionAnswer(""));
        Assert.Equal(byHeader, (await service.Check(WithKey("/prod/custom", "good").Header("x-ticket", "a"))).Reason);
        fixture.Stub.Reply(FunctionAnswer(Key("good")));
        Assert.Equal(byFunction, (await service.Check(WithKey("/prod/custom", "unknown").Header("x-ticket", "b"))).Reason);
    }

    [Fact]
    [Slow]
    public async Task ApiKeysExample_HashedKeys_AreCountedAcrossAReload()
    {
        var config = ExampleConfig.Read("api-keys.yaml");
        await using var service = await Service.Start(config);
        var trial = Request.Get("/books").Header("x-api-key", "example-trial-key-0123456789");
        var partner = Request.Get("/books").Header("x-api-key", "example-partner-key-0123456789");
        var hash = config.Split("sha256: ")[1][..64];

        var answers = await Task.WhenAll(Enumerable.Range(0, 40).Select(_ => service.Check(trial)));

        Assert.Equal((5, 35), (answers.Count(answer => answer.Allowed), answers.Count(answer => answer.Reason == "quota_exceeded")));
        Assert.Equal((200, "allowed"), (await service.Check(partner)).Outcome);
        Assert.Equal((403, "bad_api_key"), (await service.Check(Request.Get("/books").Header("x-api-key", hash))).Outcome);

        service.Rewrite(config.Replace("usagePlan: partner", "usagePlan: partner, enabled: false"));
        await service.WaitForEvent("reloaded");
        Assert.Equal((429, "quota_exceeded"), (await service.Check(trial)).Outcome);
        Assert.Equal((403, "bad_api_key"), (await service.Check(partner)).Outcome);
    }

    private static string Key(string name) => $"{name}-key-0123456789-0123456789";

    private static Request WithKey(string path, string name) => Request.Get(path).Header("x-api-key", Key(name));

    private static (int, string?, string) ErrorOf(Answer answer) => (answer.Status, answer.Headers["x-amzn-errortype"], answer.Body);

    private static object FunctionAnswer(string usageIdentifierKey) => new
    {
        principalId = "alice",
        policyDocument = new { Version = "2012-10-17", Statement = new[] { new { Effect = "Allow", Action = "*", Resource = "*" } } },
        usageIdentifierKey,
    };

    private async Task<List<string?>> Reasons(params Request[] requests)
    {
        List<string?> reasons = [];
        foreach (var request in requests)
        {
            reasons.Add((await fixture.Service.Check(request)).Reason);
        }

        return reasons;
    }
}

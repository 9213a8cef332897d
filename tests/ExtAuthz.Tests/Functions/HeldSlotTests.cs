namespace ExtAuthz.Tests.Functions;

/// <summary>A call that has timed out keeps its slot until the function has really finished with it.</summary>
public sealed class HeldSlotTests : IDisposable
{
    private const string EmulatorPath = "/2015-03-31/functions/function/invocations";
    private const string Yes = """{"isAuthorized":true}""";

    private readonly StubServer _function = new();

    public void Dispose() => _function.Dispose();

    [Fact]
    public async Task Slot_IsHeldAcrossAuthorizersAndReloads_UntilTheLateAnswer()
    {
        using var api = new TestApi(Config("/", ", maxConcurrency: 1"));
        var answerLate = await TimeOutOneCall(api, "/");

        await AssertNoSlot(api, "GET /a");
        await AssertNoSlot(api, "GET /b");
        api.Reload(Config("/?v=2", ", maxConcurrency: 1, headers: {x-key: new}"));
        GC.Collect();
        await AssertNoSlot(api, "GET /a");

        _function.Answer("/?v=2", """{"isAuthorized":false}""");
        answerLate();
        Assert.Equal("403 authorizer_denied", (await api.DecideAsync("GET /a")).Verdict());
    }

    [Theory]
    [InlineData("/", ", maxConcurrency: 1", 30)]
    [InlineData("/", ", maxConcurrency: 1, drainTimeout: 5s", 5)]
    [InlineData(EmulatorPath, "", 900)]
    [InlineData("/proxy" + EmulatorPath, "", 900)]
    public async Task FunctionThatNeverAnswers_LosesItsSlot_AtTheDrainTimeout(string path, string settings, int seconds)
    {
        using var api = new TestApi(Config(path, settings));
        await TimeOutOneCall(api, path);

        api.Advance(seconds - 1.5);
        await AssertNoSlot(api, "GET /a");
        api.Advance(0.5);

        Assert.Equal("allowed", (await api.DecideAsync("GET /a")).Verdict());
    }

    [Fact]
    public async Task HostThatAnnouncesItsConcurrency_GetsNoMoreCalls()
    {
        using var api = new TestApi(Config("/", ""));
        _function.Answer("/", Yes, headers: "x-extauthz-max-concurrency: 1\r\n");
        await api.DecideAsync("GET /a");

        await TimeOutOneCall(api, "/");

        await AssertNoSlot(api, "GET /b");
    }

    [Theory]
    [InlineData($"url: 'http://127.0.0.1:9000{EmulatorPath}'", true)]
    [InlineData("function: function, endpoint: 'http://127.0.0.1:9000'", true)]
    [InlineData("function: function", false)]
    public void Emulator_WithOverlappingCalls_GetsAWarning(string target, bool isEmulator)
    {
        var loaded = Configs.Load($$"""
            authorizers:
              a: {type: lambda, {{target}}, maxConcurrency: 2}
            routes:
              GET /a: {authorizer: a}
            """);

        Assert.Equal(isEmulator, loaded.Warnings.Any(warning => warning.ToString().Contains("emulator exits")));
    }

    private static async Task AssertNoSlot(TestApi api, string request)
    {
        var check = api.DecideAsync(request);
        api.Advance(1);
        Assert.Contains("no slot became free in time", (await check).Detail);
    }

    private async Task<Action> TimeOutOneCall(TestApi api, string path)
    {
        var callsBefore = _function.Calls(path);
        var answerLate = _function.Hold(path, Yes);
        var check = api.DecideAsync("GET /a");
        await Wait.Until(() => _function.Calls(path) > callsBefore);
        _function.Answer(path, Yes);
        api.Advance(1);
        Assert.Equal("the function failed: it did not answer in time", (await check).Detail);
        return answerLate;
    }

    private string Config(string path, string settings) => $$"""
        authorizers:
          a: {type: lambda, simpleResponses: true, timeout: 1s, url: "{{_function.Url}}{{path}}"{{settings}}}
          b: {type: lambda, simpleResponses: true, timeout: 1s, url: "{{_function.Url.Replace("127.0.0.1", "localhost")}}{{path}}"}
        routes:
          GET /a: {authorizer: a}
          GET /b: {authorizer: b}
        """;
}

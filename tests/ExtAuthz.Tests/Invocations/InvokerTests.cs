using System.IO.Pipelines;
using ExtAuthz.Core.Invocations;

namespace ExtAuthz.Tests.Invocations;

/// <summary>Whole invocations against a stub, under a clock that only the test moves.</summary>
public sealed class InvokerTests : IDisposable
{
    private const string Emulator = "/2015-03-31/functions/function/invocations";
    private const string RestError = """{"message": "Internal server error"}""";
    private const string HttpError = """{"message":"Internal Server Error"}""";
    private const string Unavailable = """{"message":"Service Unavailable"}""";
    private const string Thrown = """{"errorType":"TypeError","errorMessage":"the secret is hunter2"}""";
    private const string Flagged = "x-amz-function-error: Unhandled\r\n";
    private const string Ok = """{"statusCode":200}""";

    private readonly StubServer _stub = new();
    private readonly InvocationMemory _memory = new(20_000_000);

    [Theory]
    [InlineData("/", 200, "", """{"statusCode":"x"}""", "malformed_answer", 502, 500)]
    [InlineData("/", 200, "", """{"statusCode":200,"body":"*","isBase64Encoded":true}""", "malformed_answer", 500, 500)]
    [InlineData("/", 200, Flagged, Thrown, "function_error", 502, 500)]
    [InlineData("/", 200, Flagged, Ok, "function_error", 502, 500)]
    [InlineData("/", 200, "", Thrown, "function_error", 502, 500)]
    [InlineData(Emulator, 200, "", """{"errorMessage":"hunter2"}""", "function_error", 502, 500)]
    [InlineData(Emulator, 200, "", "Task timed out after 3.00 seconds", "function_error", 502, 500)]
    [InlineData(Emulator, 502, "", "", "function_error", 502, 500)]
    [InlineData("/", 403, "", "hunter2", "call_failed", 500, 500)]
    [InlineData("/", 302, "location: /\r\n", "", "call_failed", 500, 500)]
    [InlineData("/", 429, "", "", "throttled", 500, 503)]
    public async Task Failure_OfTheFunction_GivesApiGatewaysResponse(
        string path, int status, string headers, string answer, string result, int onRest, int onHttp)
    {
        _stub.Answer(path, answer, status, headers);
        using var restApi = FunctionApi.Create("rest", api: "binaryMediaTypes: '*/*'", function: $"url: '{_stub.Url}{path}'");
        using var httpApi = FunctionApi.Create("2.0", function: $"url: '{_stub.Url}{path}'");

        var rest = await RunAsync(restApi);
        var http = await RunAsync(httpApi);

        Assert.Equal((result, onRest, RestError), (rest.Result.Name, rest.Status, rest.Text()));
        Assert.Equal("InternalServerErrorException", rest.Header("x-amzn-errortype"));
        Assert.Equal((result, onHttp, onHttp == 500 ? HttpError : Unavailable), (http.Result.Name, http.Status, http.Text()));
        Assert.DoesNotContain("hunter2", http.Detail);
        Assert.Equal(0, _memory.UsedBytes);
    }

    [Theory]
    [InlineData("rest", 29, 504, """{"message":"Endpoint request timed out"}""")]
    [InlineData("2.0", 30, 503, Unavailable)]
    public async Task Timeout_OfAHungFunction_AnswersAndHoldsTheEventUntilTheCallEnds(string format, int seconds, int status, string body)
    {
        var release = _stub.Hold("/", Ok);
        using var api = Create(format);
        var running = RunAsync(api, new byte[100_000]);
        await Wait.Until(() => _stub.Calls("/") == 1);

        api.Advance(seconds - 0.1);
        Assert.False(running.IsCompleted);
        api.Advance(0.1);
        var response = await running;

        Assert.Equal((status, body), (response.Status, response.Text()));
        Assert.InRange(_memory.UsedBytes, 100_000, 700_000);
        release();
        await Wait.Until(() => _memory.UsedBytes == 0);
    }

    [Theory]
    [InlineData(6_291_556, 200)]
    [InlineData(6_291_557, 502)]
    public async Task Answer_AtLambdasLimit_PassesAndNoMore(int length, int status)
    {
        _stub.Answer("/", $$"""{"body":"{{new string('a', length - 11)}}"}""");
        using var api = Create("rest");

        Assert.Equal(status, (await RunAsync(api)).Status);
    }

    [Theory]
    [InlineData("2.0", 4_718_593, "Request Entity Too Large")]
    [InlineData("rest", 6_291_457, "Request Too Long")]
    [InlineData("rest", 10_485_761, "HTTP content length exceeded 10485760 bytes")]
    public async Task Body_StatedAsTooLarge_Gets413BeforeAnyOfItArrives(string format, int length, string message)
    {
        using var api = Create(format);

        var response = await RunAsync(api, new IncomingBody(new Pipe().Reader.AsStream(), length, CancellationToken.None));

        Assert.Equal((413, $$"""{"message":"{{message}}"}"""), (response.Status, response.Text()));
    }

    [Fact]
    public async Task Body_OfUnstatedLength_IsReadOnlyToTheLimit()
    {
        using var api = Create("rest");
        var body = new MemoryStream(new byte[7_000_000]);

        var response = await RunAsync(api, new IncomingBody(body, StatedLength: null, CancellationToken.None));

        Assert.Equal((413, 6_291_457L, 0), (response.Status, body.Position, _stub.Calls("/")));
    }

    [Fact]
    public async Task Body_ThatStalls_HoldsLittleMemoryAndEndsIn408()
    {
        using var api = Create("rest");
        var running = RunAsync(api, new IncomingBody(new Pipe().Reader.AsStream(), 6_000_000, CancellationToken.None));
        Assert.InRange(_memory.UsedBytes, 1, 50_000);

        api.Clock.Advance(TransferDeadline.MaxStall);

        Assert.Equal((408, 0L), ((await running).Status, _memory.UsedBytes));
    }

    [Fact]
    public async Task Memory_FilledByLargeBodies_DeniesLargeOnesAndServesSmallOnes()
    {
        _stub.Answer("/", Ok);
        using var api = Create("2.0");
        using var others = _memory.StartRequestBody();
        others.Resize(12_000_000);

        var large = await RunAsync(api, new byte[100_000]);
        var small = await RunAsync(api, new byte[1000]);

        Assert.Equal((503, "overloaded", 200), (large.Status, large.Result.Name, small.Status));
    }

    [Fact]
    public async Task Memory_FilledByTheQueueOfAHungFunction_LeavesRoomForOtherFunctions()
    {
        var release = _stub.Hold("/hung", Ok);
        _stub.Answer("/", Ok);
        using var hung = FunctionApi.Create("2.0", function: $"url: '{_stub.Url}/hung', maxConcurrency: 1");
        using var healthy = Create("2.0");
        using var hangUp = new CancellationTokenSource();
        List<Task<ProxyResponse>> queue = [];
        do
        {
            queue.Add(RunAsync(hung, new IncomingBody(Stream.Null, 0, hangUp.Token)));
        }
        while (!queue[^1].IsCompleted);

        Assert.Equal("overloaded", (await queue[^1]).Result.Name);
        Assert.Equal(200, (await RunAsync(healthy, new byte[100_000])).Status);

        await hangUp.CancelAsync();
        release();
        await Task.WhenAll(queue);
        await Wait.Until(() => _memory.UsedBytes == 0);
    }

    [Fact]
    public async Task HangUp_WhileWaitingForASlot_NeverRunsTheFunction()
    {
        var release = _stub.Hold("/", Ok);
        using var api = FunctionApi.Create("2.0", function: $"url: '{_stub.Url}', maxConcurrency: 1");
        using var hangUp = new CancellationTokenSource();
        var first = RunAsync(api);
        var second = RunAsync(api, new IncomingBody(Stream.Null, 0, hangUp.Token));

        await hangUp.CancelAsync();
        release();

        Assert.Equal(["answered", "cancelled"], (await Task.WhenAll(first, second)).Select(response => response.Result.Name));
        Assert.Equal((1, 0L), (_stub.Calls("/"), _memory.UsedBytes));
    }

    [Theory]
    [InlineData("[]", "", 500, "API_CONFIGURATION_ERROR")]
    [InlineData(Thrown, Flagged, 418, "INTEGRATION_FAILURE")]
    public async Task Failure_WithResponses_IsCustomizedByItsType(string answer, string headers, int status, string type)
    {
        _stub.Answer("/", answer, 200, headers);
        const string Responses = """
            responses:
              INTEGRATION_FAILURE: {status: 418, body: '$context.error.responseType $request.header.x-tag'}
              DEFAULT_5XX: {body: '$context.error.responseType $request.header.x-tag'}
            """;
        using var api = FunctionApi.Create("1.0", $"{Responses}\n{FunctionApi.AnyRoute}", function: $"url: '{_stub.Url}'");

        var response = await RunAsync(api);

        Assert.Equal((status, $"{type} mine"), (response.Status, response.Text()));
    }

    [Fact]
    public async Task Invocation_AllowedBeforeAReload_CallsTheFunctionThatItWasAllowedFor()
    {
        _stub.Answer("/", Ok);
        using var api = Create("2.0");
        var invocation = api.Allow("GET /a");
        api.Reload(
            $"integrations: {{app: {{type: lambda, url: '{_stub.Url}/new'}}}}\ndefaults: {{integration: app}}\n{FunctionApi.AnyRoute}");

        using var invoker = new Invoker(invocation, _memory, api.Clock);
        var response = await invoker.RunAsync(new IncomingBody(Stream.Null, 0, CancellationToken.None));

        Assert.Equal((200, 1, 0), (response.Status, _stub.Calls("/"), _stub.Calls("/new")));
    }

    public void Dispose() => _stub.Dispose();

    private TestApi Create(string format) => FunctionApi.Create(format, function: $"url: '{_stub.Url}'");

    private Task<ProxyResponse> RunAsync(TestApi api, byte[]? body = null) =>
        RunAsync(api, new IncomingBody(new MemoryStream(body ?? []), body?.Length ?? 0, CancellationToken.None));

    private async Task<ProxyResponse> RunAsync(TestApi api, IncomingBody body)
    {
        using var invoker = new Invoker(api.Allow("POST /a", "x-tag: mine"), _memory, api.Clock);
        return await invoker.RunAsync(body).WaitAsync(Wait.Limit);
    }
}

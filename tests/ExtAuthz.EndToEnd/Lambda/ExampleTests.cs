namespace ExtAuthz.EndToEnd.Lambda;

/// <summary>Each config of <c>examples/lambda</c>, with each of its functions.</summary>
public sealed class ExampleTests
{
    [Theory]
    [InlineData("node/simple.mjs")]
    [InlineData("python/simple_authorizer.py")]
    public async Task Simple(string file)
    {
        await using var function = await FunctionHost.Start($"examples/lambda/{file}");
        await using var service = await Start("simple.yaml", function);

        var headers = (await service.Check(As("alice-secret", "GET /books/1"))).Backend.Headers;

        Assert.Equal(("alice", """["staff","editors"]"""), (headers["x-user"], headers["x-groups"]));
        Assert.Equal((403, "authorizer_denied"), (await service.Check(As("a-guess", "GET /books/1"))).Outcome);
        Assert.Equal((401, "missing_identity"), (await service.Check("GET /books/1")).Outcome);
    }

    [Theory]
    [Slow]
    [InlineData("node/policy.mjs")]
    [InlineData("python/policy_authorizer.py")]
    public async Task Policy(string file)
    {
        await using var function = await FunctionHost.Start($"examples/lambda/{file}");
        await using var service = await Start("policy.yaml", function);

        var headers = (await service.Check(As("bob-secret", "GET /books/1"))).Backend.Headers;

        Assert.Equal(("bob", "bob"), (headers["x-auth-principal"], headers["x-user"]));
        Assert.Equal((403, "policy_denied"), (await service.Check(As("bob-secret", "PUT /books/1"))).Outcome);
        Assert.Equal((200, "allowed"), (await service.Check(As("alice-secret", "PUT /books/1"))).Outcome);
        Assert.Equal((403, "policy_denied"), (await service.Check(As("alice-secret", "GET /books/rare/1"))).Outcome);
        Assert.Equal((401, "authorizer_unauthorized"), (await service.Check(As("a-guess", "GET /books/1"))).Outcome);
    }

    [Theory]
    [Slow]
    [InlineData("node/token.cjs")]
    [InlineData("python/token_authorizer.py")]
    public async Task Token(string file)
    {
        await using var function = await FunctionHost.Start($"examples/lambda/{file}");
        await using var service = await Start("token.yaml", function);

        var backend = (await service.Check("GET /prod/books/1", "alice-secret")).Backend;

        Assert.Equal(("/books/1", "alice"), (backend.Target, backend.Headers["x-user"]));
        Assert.Equal((403, "policy_denied"), (await service.Check("GET /prod/books/1", "bob-secret")).Outcome);
        Assert.Equal((401, "authorizer_unauthorized"), (await service.Check("GET /prod/books/1", "a-guess")).Outcome);
    }

    [Theory]
    [Slow]
    [InlineData("node/websocket.cjs")]
    [InlineData("python/websocket_authorizer.py")]
    public async Task WebSocket(string file)
    {
        await using var function = await FunctionHost.Start($"examples/lambda/{file}");
        await using var service = await Start("websocket.yaml", function);
        Task<Answer> Connect(string target, string key) => service.Check(Request.WebSocket(target).Header("ChatKey", key));

        var backend = (await Connect("/prod?room=lobby", "alice-secret")).Backend;

        Assert.Equal(("chat", "/?room=lobby", "lobby"), (backend.Integration, backend.Target, backend.Headers["x-room"]));
        Assert.Equal((403, "policy_denied"), (await Connect("/prod?room=attic", "alice-secret")).Outcome);
        Assert.Equal((401, "authorizer_unauthorized"), (await Connect("/prod?room=lobby", "a-guess")).Outcome);
        Assert.Equal((401, "missing_identity"), (await Connect("/prod", "alice-secret")).Outcome);
    }

    [Fact]
    [Slow]
    public async Task OnAws_WithAStubInLambdasPlace()
    {
        await using var lambda = await StubServer.Start();
        lambda.Reply(Answers.Yes);
        var config = Repository.Read("examples/lambda/on-aws.yaml")
            .Replace("type: lambda\n", $"type: lambda\n    endpoint: {lambda.Url}\n");
        Assert.Contains(lambda.Url, config);
        var credentials = new Dictionary<string, string?> { ["AWS_ACCESS_KEY_ID"] = "AKIDEXAMPLE", ["AWS_SECRET_ACCESS_KEY"] = "example" };
        await using var service = await Service.Start(config, new ServiceOptions { Environment = credentials });

        Assert.Equal((200, "allowed"), (await service.Check(As("alice-secret", "GET /books/1"))).Outcome);

        var call = Assert.Single(lambda.Requests);
        Assert.Equal(
            "/2015-03-31/functions/arn%3Aaws%3Alambda%3Aeu-west-1%3A123456789012%3Afunction%3Aauthorizer/invocations", call.Target);
        Assert.Matches(@"^AWS4-HMAC-SHA256 Credential=AKIDEXAMPLE/\d{8}/eu-west-1/lambda/aws4_request,", call.Headers["authorization"]);
        Assert.Equal("arn:aws:execute-api:eu-west-1:123456789012:abcdef123/$default/GET/books/1", (string?)call.Json["routeArn"]);
    }

    [Theory]
    [Slow]
    [InlineData("broken.mjs", "export const handler = async (event) => event.absent.member;")]
    [InlineData("broken.py", "def lambda_handler(event, context): return event['absent']")]
    public async Task FunctionWithABug_Is500_AndItsHostShowsTheErrorAndLivesOn(string name, string code)
    {
        using var folder = new TempFolder();
        await using var function = await FunctionHost.Start(folder.Write(name, code));
        await using var service = await Start("simple.yaml", function);

        Assert.Equal((500, "authorizer_failed"), (await service.Check(As("alice-secret", "GET /books/1"))).Outcome);

        await Wait.Until(() => function.Process.Errors.Any(line => line.Contains(name)), "the stack trace");
        Assert.False(function.Process.HasExited);
    }

    [Fact]
    public void EveryConfigOfTheFolder_HasATestHere() => Assert.Equal(
        ["on-aws.yaml", "policy.yaml", "simple.yaml", "token.yaml", "websocket.yaml"],
        Directory.GetFiles(Repository.PathOf("examples/lambda"), "*.yaml").Select(Path.GetFileName).Order());

    private static Request As(string credential, string line) => Request.Parse(line).Header("Authorization", credential);

    private static Task<Service> Start(string name, FunctionHost function)
    {
        var config = Repository.Read($"examples/lambda/{name}").Replace("http://127.0.0.1:9000", function.Url);
        Assert.Contains(function.Url, config);
        return Service.Start(config);
    }
}

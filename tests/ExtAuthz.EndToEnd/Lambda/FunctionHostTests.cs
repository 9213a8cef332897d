using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Lambda;

/// <summary>The hosts of <c>examples/lambda</c>, called directly, so that no limit of the service helps them.</summary>
[Slow]
public sealed class FunctionHostTests : IDisposable
{
    private static readonly Dictionary<string, string> Handlers = new()
    {
        ["handler.mjs"] = """
            let caller;
            export const handler = async (event) => {
              if (event.name === "crash") process.exit(1);
              while (event.name === "hang");
              caller = event.name;
              await new Promise((resolve) => setTimeout(resolve, 20));
              return { caller };
            };
            """,
        ["handler.py"] = """
            import os, time
            def lambda_handler(event, context):
                global caller
                if event["name"] == "crash": os._exit(1)
                while event["name"] == "hang": time.sleep(1)
                caller = event["name"]
                time.sleep(0.02)
                return {"caller": caller}
            """,
    };

    private readonly TempFolder _folder = new();
    private readonly HttpClient _client = new(new SocketsHttpHandler { UseProxy = false });

    public static TheoryData<string> Files => [.. Handlers.Keys];

    public void Dispose()
    {
        _client.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [MemberData(nameof(Files))]
    public async Task HandlerThatKeepsAGlobal_SeesOneEventAtATime(string file)
    {
        await using var host = await FunctionHost.Start(_folder.Write(file, Handlers[file]));
        var names = Enumerable.Range(0, 10).Select(number => $"caller-{number}").ToList();

        var answers = await Task.WhenAll(names.Select(name => Invoke(host, name)));

        Assert.Equal(names, answers.Select(answer => (string?)answer["caller"]));
    }

    [Theory]
    [MemberData(nameof(Files))]
    public async Task HandlerThatHangsOrCrashes_IsReplaced(string file)
    {
        var environment = new Dictionary<string, string?> { ["AWS_LAMBDA_FUNCTION_TIMEOUT"] = "2" };
        await using var host = await FunctionHost.Start(_folder.Write(file, Handlers[file]), environment);

        Assert.Equal("Sandbox.Timedout", (string?)(await Invoke(host, "hang"))["errorType"]);

        // On a busy machine these two can time out as well, so they are repeated.
        await Wait.Until(async () => (string?)(await Invoke(host, "crash"))["errorType"] == "Runtime.ExitError", "the crash");
        await Wait.Until(async () => (string?)(await Invoke(host, "alice"))["caller"] == "alice", "an answer");
    }

    private async Task<JsonNode> Invoke(FunctionHost host, string name)
    {
        using var content = new StringContent($$"""{"name":"{{name}}"}""");
        using var response = await _client.PostAsync(host.Url, content);
        Assert.Equal(["1"], response.Headers.GetValues("x-extauthz-max-concurrency"));
        return JsonNode.Parse(await response.Content.ReadAsStringAsync())!;
    }
}

using System.Net;
using System.Net.NetworkInformation;
using ExtAuthz.Dev;

namespace ExtAuthz.EndToEnd.Dev;

public sealed class DevTests
{
    [Fact]
    public async Task StarterConfig_GivesA200_AndOneLinePerRequest_WithoutSecrets_UntilSigterm()
    {
        await using var issuer = await LocalIssuer.Start();
        using var workspace = new Workspace();
        (await workspace.Run("init")).EnsureSuccess();
        var starter = File.ReadAllText(workspace.Folder.PathOf("extauthz.yaml"));
        workspace.Folder.Write("extauthz.yaml", starter.Replace("https://login.example/", issuer.Url));
        await using var dev = await RunningDev.Start(workspace, "--echo");
        var token = await workspace.Token("--scope", "read:books");

        var allowed = await dev.Send("GET /books/1?key=hunter2", token);
        var denied = await dev.Send("POST /books?key=hunter2", token);
        var written = await dev.Send("POST /books", await workspace.Token("--scope", "write:books"), body: "Café");

        Assert.Equal((200, 403, 200), (allowed.Status, denied.Status, written.Status));
        Assert.Equal(["method", "path", "headers", "body"], allowed.Json.AsObject().Select(member => member.Key));
        Assert.Equal("/books/1?key=hunter2", (string?)allowed.Json["path"]);
        Assert.Equal("dev", (string?)allowed.Json["headers"]!["x-auth-principal"]);
        Assert.Equal(("POST", "Café"), ((string?)written.Json["method"], (string?)written.Json["body"]));
        Assert.Equal("200  GET /books/1  allowed  [GET /books/{id}]  as dev  to books", await dev.Line("GET /books/1"));
        Assert.Matches(@"^403  POST /books  missing_scope  \[POST /books\]  .*`write:books`", await dev.Line("403  "));
        Assert.Equal(0, issuer.KeyFetches);
        var listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Where(listener => listener.Port == dev.Url.Port);
        Assert.Equal(IPAddress.Loopback, Assert.Single(listeners).Address);

        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs signals.");
        Assert.Equal(0, await dev.Process.Stop());
        Assert.Equal(4, dev.Process.Output.Count);
        Assert.DoesNotContain("hunter2", dev.Process.ToString());
        Assert.DoesNotContain(token.Split('.')[2], dev.Process.ToString());
    }

    [Fact]
    [Slow]
    public async Task Reload_MovesABackend_SurvivesAnError_AndFetchesKeysOnlyForARealToken()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var backend = await StubServer.Start();
        backend.Reply("moved");
        using var workspace = new Workspace(Config($"http://127.0.0.1:{Ports.Closed}"));
        await using var dev = await RunningDev.Start(workspace);
        var token = await workspace.Token();

        Assert.Equal(new HttpReply(503, "{\"message\":\"Service Unavailable\"}\n"), await dev.Send("GET /books", token));
        var failure = await dev.Line("503  ");
        Assert.EndsWith($"`books@http://127.0.0.1:{Ports.Closed}` refused the connection; start it, or pass --echo", failure);

        workspace.Folder.Write("extauthz.yaml", Config(backend.Url));
        await dev.Line("Reloaded");
        Assert.Equal(new HttpReply(200, "moved"), await dev.Send("GET /books", token));

        workspace.Folder.Write("extauthz.yaml", Config(dev.Url.ToString()));
        await dev.Line("where `dev` itself listens");
        Assert.Equal(new HttpReply(200, "moved"), await dev.Send("GET /books", token));

        Assert.Equal(0, issuer.KeyFetches);
        await Wait.Until(async () => (await dev.Send("GET /books", issuer.Mint())).Status == 200, "the issuer's own token to pass");
        Assert.Equal("alice", backend.Requests[^1].Headers["x-auth-principal"]);

        string Config(string url) => $$$"""
            integrations: {books: {url: "{{{url}}}"}}
            authorizers: {users: {type: jwt, issuer: "{{{issuer.Url}}}", audience: api}}
            routes: {GET /books: {authorizer: users, integration: books}}
            """;
    }

    [Fact]
    [Slow]
    public async Task Echo_AnswersAConfigWithoutIntegrations_AndAClosedTerminalEndsIt()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs signals.");
        using var workspace = new Workspace("routes: {GET /books: {authorizer: none}}");
        await using var dev = await RunningDev.Start(workspace, "--echo");

        Assert.Equal("/books", (string?)(await dev.Send("GET /books")).Json["path"]);
        Assert.Equal(404, (await dev.Send("GET /other")).Status);
        dev.Process.Send(Signal.Hangup);
        Assert.Equal(0, await dev.Process.WaitForExit());
    }

    [Fact]
    [Slow]
    public async Task Echo_AnswersABodyOverItsLimitWith413()
    {
        const int Limit = 10 * 1024 * 1024;
        using var workspace = new Workspace("routes: {POST /books: {authorizer: none}}");
        await using var dev = await RunningDev.Start(workspace, "--echo");

        Assert.Equal(200, await Post(Limit));
        Assert.Equal(413, await Post(Limit + 1));
        Assert.Equal(413, await Post(Limit * 2));

        async Task<int> Post(int bytes) => (await dev.Send("POST /books", body: new string('a', bytes))).Status;
    }

    [Fact]
    [Slow]
    public async Task SignedRequest_IsVerifiedWithItsBody()
    {
        Shell.SkipUnlessPresent();
        using var workspace = new Workspace("""
            integrations: {books: {url: "https://books.example/v1"}}
            authorizers:
              aws: {type: iam, principals: [{arn: "arn:aws:iam::123456789012:user/a", accessKeyId: AKIDEXAMPLE, secretAccessKey: example}]}
            routes: {POST /books: {authorizer: aws, grantInvoke: "arn:aws:iam::123456789012:user/a", integration: books}}
            """);
        await using var dev = await RunningDev.Start(workspace, "--echo");
        var curl = $"curl -s {dev.Url}books --aws-sigv4 aws:amz:us-east-1:execute-api -d title=Emma --user AKIDEXAMPLE:";

        var signed = (await Shell.Script(curl + "example").Run()).EnsureSuccess().Json;
        var forged = (await Shell.Script(curl + "a-guess").Run()).EnsureSuccess().Json;

        Assert.Equal(("/v1/books", "title=Emma"), ((string?)signed["path"], (string?)signed["body"]));
        Assert.Null(forged["body"]);
        Assert.StartsWith("403  POST /books  bad_signature", await dev.Line("403  "));
    }

    [Fact]
    public async Task PortInUse_GivesOneLine()
    {
        using var workspace = new Workspace("routes: {GET /books: {authorizer: none}}");
        using var taken = LoopbackSocket.Listen(0);
        var port = LoopbackSocket.PortOf(taken);

        var result = await workspace.Run("dev", "--port", $"{port}");

        var message = $"extauthz: 127.0.0.1:{port} is in use; stop the program that listens there, or choose another --port\n";
        Assert.Equal(new CommandResult(2, "", message), result);
    }

    [Theory]
    [InlineData("--port 0.0.0.0:8080", "extauthz: --port `0.0.0.0:8080` is not a port;")]
    [InlineData("--port 0 --proxy nginx", "extauthz: --proxy cannot be `nginx`;")]
    [InlineData("--port 0", "extauthz.yaml:1:1: the file does not exist;")]
    public async Task BadInput_GivesOneLine(string flags, string message)
    {
        using var workspace = new Workspace();

        var result = await workspace.Run(["dev", .. flags.Split(' ')]);

        Assert.Equal(2, result.ExitCode);
        Assert.StartsWith(message, Assert.Single(result.Stderr.TrimEnd().Split('\n')));
    }
}

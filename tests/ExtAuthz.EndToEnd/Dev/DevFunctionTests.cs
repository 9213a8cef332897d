using ExtAuthz.EndToEnd.Lambda;

namespace ExtAuthz.EndToEnd.Dev;

[Slow]
public sealed class DevFunctionTests
{
    [Fact]
    public async Task Example_ServesItsFunctionAndItsMock_EvenWithEcho()
    {
        await using var host = await FunctionHost.Start("examples/lambda/node/backend.mjs");
        using var workspace = new Workspace(ExampleConfig.Read("functions.yaml", ("http://127.0.0.1:9001/", host.Url)));
        await using var dev = await RunningDev.Start(workspace, "--echo");
        var token = await workspace.Token();

        Assert.Equal(new HttpReply(200, """{"order":"7","user":"dev"}"""), await dev.Send("GET /orders/7", token));
        Assert.Equal(new HttpReply(200, """{"ok":true}"""), await dev.Send("GET /ping"));
        Assert.Equal(401, (await dev.Send("GET /orders/7")).Status);
        Assert.Equal(413, (await dev.Send("POST /orders/8", token, body: new string('a', 7_000_000))).Status);

        Assert.Equal("200  GET /ping  allowed  [GET /ping]  to ping", await dev.Line("GET /ping"));
        Assert.StartsWith("413  POST /orders/8  too_large  at orders  the event would be larger", await dev.Line("too_large"));
    }
}

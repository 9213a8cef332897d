namespace ExtAuthz.EndToEnd.Telemetry;

[Slow]
public sealed class NonBlockingLogTests
{
    private const string RunOnNonBlockingOutput = "import os, sys; os.set_blocking(1, False); os.execv(sys.argv[1], sys.argv[1:])";

    [Fact]
    public async Task PipeThatAnotherProgramMadeNonBlocking_StillGetsTheLog()
    {
        using var folder = new TempFolder();
        var config = folder.Write("extauthz.yaml", "routes: {GET /: {authorizer: none}}");
        await using var service = Python.Command(
            "-c", RunOnNonBlockingOutput,
            ServiceProcess.Executable, "serve", "--config", config, "--listen", "127.0.0.1:0", "--admin", "127.0.0.1:0").Start();

        await service.WaitForLine(line => line.Contains("\"listening\""), "it logged its addresses");

        Assert.Equal(0, await service.Stop());
    }
}

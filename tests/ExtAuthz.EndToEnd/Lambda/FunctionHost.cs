namespace ExtAuthz.EndToEnd.Lambda;

/// <summary>A Node or Python function behind its host from <c>examples/lambda</c>.</summary>
internal sealed class FunctionHost(ChildProcess process, string url) : IAsyncDisposable
{
    public string Url => url;

    public ChildProcess Process => process;

    /// <summary>The file is a full path, or one from the root of the repository.</summary>
    public static async Task<FunctionHost> Start(string file, Dictionary<string, string?>? environment = null)
    {
        var command = file.EndsWith(".py", StringComparison.Ordinal)
            ? Python.Command(Repository.PathOf("examples/lambda/python/host.py"), Repository.PathOf(file), "lambda_handler", "0")
            : NodeJs.WithoutPackages(Repository.PathOf("examples/lambda/node/host.mjs"), Repository.PathOf(file), "handler", "0");
        var process = (command with { Environment = environment ?? [] }).Start();
        try
        {
            var line = await process.WaitForLine(text => text.StartsWith("listening on ", StringComparison.Ordinal), "the host listened");
            return new FunctionHost(process, line.Split(' ')[^1]);
        }
        catch
        {
            await process.DisposeAsync();
            throw;
        }
    }

    public ValueTask DisposeAsync() => process.DisposeAsync();
}

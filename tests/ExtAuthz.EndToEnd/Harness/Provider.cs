using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>Somebody else's identity provider, run by a script in <c>tests/node/providers</c>, and the tokens that it issued.</summary>
internal sealed class Provider(ChildProcess process, TempFolder folder) : IAsyncDisposable
{
    public JsonNode Issued { get; private set; } = null!;

    public string Issuer => (string)Issued["issuer"]!;

    public static async Task<Provider> Start(string name)
    {
        var command = await NodeJs.Command(Path.Combine(NodeJs.Folder, "providers", $"{name}.mjs"));
        var folder = new TempFolder();
        var process = (command with { Folder = folder.Root }).Start();
        var provider = new Provider(process, folder);
        try
        {
            provider.Issued = JsonNode.Parse(await process.WaitForLine(line => line.StartsWith('{'), $"{name} issued its tokens"))!;
            return provider;
        }
        catch
        {
            await provider.DisposeAsync();
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        await process.DisposeAsync();
        folder.Dispose();
    }
}

using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Dev;

internal sealed record HttpReply(int Status, string Body)
{
    public JsonNode Json => JsonNode.Parse(Body)!;
}

/// <summary><c>extauthz dev</c> on a free port, with the stand-in.</summary>
internal sealed class RunningDev(ChildProcess process, Uri url) : IAsyncDisposable
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Wait.Limit };

    public ChildProcess Process => process;

    public Uri Url => url;

    public static async Task<RunningDev> Start(Workspace workspace, params string[] flags)
    {
        var process = workspace.Process(["dev", "--port", "0", "--proxy", "builtin", .. flags]).Start();
        var line = await process.WaitForLine(text => text.Contains("Listening on "), "dev listened");
        return new RunningDev(process, new Uri(line.Split("Listening on ")[1].Split(' ')[0]));
    }

    public async Task<HttpReply> Send(string requestLine, string? token = null, string? body = null)
    {
        var parts = requestLine.Split(' ');
        using var request = new HttpRequestMessage(new HttpMethod(parts[0]), new Uri(url, parts[1]));
        request.Content = body is null ? null : new StringContent(body);
        request.Headers.Authorization = token is null ? null : new("Bearer", token);
        return await Send(request);
    }

    public static async Task<HttpReply> Send(HttpRequestMessage request)
    {
        using var response = await Http.SendAsync(request);
        return new HttpReply((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }

    /// <summary>The first line that has this text, without its time.</summary>
    public async Task<string> Line(string text) => (await process.WaitForLine(line => line.Contains(text), $"it printed {text}"))[10..];

    public ValueTask DisposeAsync() => process.DisposeAsync();
}

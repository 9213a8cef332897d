using System.Net;
using System.Text.Json.Nodes;

namespace ExtAuthz.Demo.Hosting;

/// <summary>Finds the extauthz executable, and follows a started <c>extauthz serve</c> until it is ready.</summary>
internal static class ServiceProcess
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Wait.Limit };

    /// <summary>The build beside this program, or the one that EXTAUTHZ_TEST_BINARY names, such as the native one.</summary>
    public static string Executable { get; } = Environment.GetEnvironmentVariable("EXTAUTHZ_TEST_BINARY") is { Length: > 0 } binary
        ? Path.GetFullPath(binary)
        : Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "extauthz.exe" : "extauthz");

    public static async Task<(string Listen, string Admin)> WaitForAddresses(ChildProcess service)
    {
        var line = await service.WaitForLine(text => text.Contains("\"event\":\"listening\""), "extauthz listened");
        var entry = JsonNode.Parse(line)!;
        return ((string)entry["listen"]!, (string)entry["admin"]!);
    }

    public static Task WaitUntilReady(string admin) => Wait.Until(
        async () =>
        {
            using var reply = await Http.GetAsync($"http://{admin}/readyz");
            return reply.StatusCode == HttpStatusCode.OK;
        },
        "extauthz to be ready");
}

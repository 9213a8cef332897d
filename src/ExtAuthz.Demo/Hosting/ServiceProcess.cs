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

    /// <summary>On a very busy machine a first key fetch can time out while its code compiles. This waits for the next try.</summary>
    public static async Task WaitForLateKeys(ChildProcess service)
    {
        await service.WaitForLine(line => line.Contains("\"event\":\"ready\""), "extauthz was ready");
        var fetches = service.Output.Where(line => line.Contains("\"event\":\"keys_"));
        var (ended, late) = (fetches.Count(), fetches.Count(line => line.Contains("did not answer in time")));
        await Wait.Until(() => fetches.Count() >= ended + late, "a second key fetch");
    }
}

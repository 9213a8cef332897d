using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace ExtAuthz.Demo.Hosting;

/// <summary>Finds the extauthz executable, and waits for a started <c>extauthz serve</c> to be ready.</summary>
internal static partial class ServiceProcess
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = Wait.Limit };

    /// <summary>The binary that <c>EXTAUTHZ_TEST_BINARY</c> names, such as the native one.</summary>
    public static string? TestBinary { get; } =
        Environment.GetEnvironmentVariable("EXTAUTHZ_TEST_BINARY") is { Length: > 0 } path ? Path.GetFullPath(path) : null;

    /// <summary>The test binary, or else the build beside this program.</summary>
    public static string Executable { get; } =
        TestBinary ?? Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "extauthz.exe" : "extauthz");

    public static async Task<(string Listen, string Admin)> WaitForAddresses(ChildProcess service)
    {
        var line = await service.WaitForLine(text => text.Contains("\"event\":\"listening\""), "extauthz listened");
        var entry = JsonNode.Parse(line)!;
        return ((string)entry["listen"]!, (string)entry["admin"]!);
    }

    public static async Task<string> WaitForDevUrl(ChildProcess dev)
    {
        var line = await dev.WaitForLine(DevReadyLine().IsMatch, "extauthz listened");
        return DevReadyLine().Match(line).Groups["url"].Value;
    }

    public static Task WaitUntilReady(string admin) => Wait.Until(
        async () =>
        {
            using var reply = await Http.GetAsync($"http://{admin}/readyz");
            return reply.StatusCode == HttpStatusCode.OK;
        },
        "extauthz to be ready");

    /// <summary>On a busy machine the first key fetch can time out during JIT compilation. This waits for the retry.</summary>
    public static async Task WaitForLateKeys(ChildProcess service)
    {
        await service.WaitForLine(line => line.Contains("\"event\":\"ready\""), "extauthz was ready");
        var finished = KeyFetches().Count();
        var timedOut = KeyFetches().Count(line => line.Contains("did not answer in time"));
        await Wait.Until(() => KeyFetches().Count() >= finished + timedOut, "a second key fetch");

        IEnumerable<string> KeyFetches() => service.Output.Where(line => line.Contains("\"event\":\"keys_"));
    }

    [GeneratedRegex(@"Listening on (?<url>\S+)")]
    private static partial Regex DevReadyLine();
}

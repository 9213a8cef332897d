using System.Diagnostics;
using System.Text.RegularExpressions;
using ExtAuthz.Demo.Hosting;

namespace ExtAuthz.Demo.Scenario;

/// <summary>The status that the client got, and the reason and route that <c>extauthz dev</c> printed.</summary>
internal sealed record GatewayReply(int Status, string Reason, string Route);

/// <summary>A running <c>extauthz dev</c>, and an HTTP client for it.</summary>
internal sealed partial class DevGateway(ChildProcess process) : IDisposable
{
    // Without this, .NET would resolve `..` before it sends a path.
    private static readonly UriCreationOptions Verbatim = new() { DangerousDisablePathAndQueryCanonicalization = true };

    private readonly HttpClient _client =
        new(new SocketsHttpHandler { UseProxy = false, ActivityHeadersPropagator = null }) { Timeout = Wait.Limit };

    private string _url = "";
    private int _requestsSent;

    public async Task WaitUntilReady() => _url = await ServiceProcess.WaitForDevUrl(process);

    /// <summary>Sends one request, such as <c>GET /orders/42</c>. Only one may be in flight, since lines are matched by count.</summary>
    public async Task<GatewayReply> Send(string requestLine, string? header, string value)
    {
        var parts = requestLine.Split(' ');
        using var request = new HttpRequestMessage(new HttpMethod(parts[0]), new Uri(_url + parts[1], Verbatim));
        if (header is not null)
        {
            request.Headers.TryAddWithoutValidation(header, value);
        }

        if (Activity.Current?.Id is { } spanId)
        {
            request.Headers.Add("traceparent", spanId);
        }

        using var response = await _client.SendAsync(request);
        var index = _requestsSent++;
        var line = await Wait.For(() => process.Output.Where(text => RequestLine().IsMatch(text)).ElementAtOrDefault(index), "its line");
        var fields = RequestLine().Match(line).Groups;
        return new GatewayReply((int)response.StatusCode, fields["reason"].Value, fields["route"].Value);
    }

    public void Dispose() => _client.Dispose();

    [GeneratedRegex(@"^\S+  \d{3}  \S+ \S+  (?<reason>\S+)(?:  \[(?<route>[^\]]+)\])?")]
    private static partial Regex RequestLine();
}

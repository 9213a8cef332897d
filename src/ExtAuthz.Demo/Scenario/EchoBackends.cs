using System.Collections.Concurrent;
using Microsoft.AspNetCore.Http;

namespace ExtAuthz.Demo.Scenario;

/// <summary>A request as it reached a backend.</summary>
internal sealed record Delivery(string Summary, IReadOnlyList<string> Headers);

/// <summary>The demo's backends. Each answers with its name and the request that reached it.</summary>
internal sealed class EchoBackends
{
    // With --stay nobody takes the deliveries.
    private const int MaxKept = 100;

    private readonly ConcurrentQueue<Delivery> _deliveries = new();

    public RequestDelegate Named(string name) => http =>
    {
        var request = http.Request;
        var headers = request.Headers.Select(header => $"{header.Key.ToLowerInvariant()}: {header.Value}").ToList();
        var delivery = new Delivery($"{name} got {request.Method} {request.Path}{request.QueryString}", headers);
        if (_deliveries.Count < MaxKept)
        {
            _deliveries.Enqueue(delivery);
        }

        http.Response.ContentType = "text/plain; charset=utf-8";
        return http.Response.WriteAsync($"{delivery.Summary}\n{string.Join('\n', headers)}\n");
    };

    /// <summary>The oldest request that has not been taken yet, or null.</summary>
    public Delivery? Take() => _deliveries.TryDequeue(out var delivery) ? delivery : null;
}

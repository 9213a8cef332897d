using System.Diagnostics;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.Telemetry;
using Microsoft.AspNetCore.Http.Features;

namespace ExtAuthz.Bridge;

/// <summary>
/// Serves the requests that Envoy proxies to function backends. It trusts nothing in them but the ticket, which names an allowed
/// request, and it takes only the body from them.
/// </summary>
internal sealed class BridgeHandler(TicketStore tickets, InvocationMemory memory, IInvocationLog log, TimeProvider clock)
{
    // Kestrel copies each write into buffers of its own, so a large body goes in pieces.
    private const int PieceBytes = 32 * 1024;

    private static readonly ProxyResponse Forbidden =
        new(403, [new Header("content-type", "application/json")], """{"message":"Forbidden"}"""u8.ToArray());

    private int _requestsInFlight;

    /// <summary>Requests that had a valid ticket and are not answered yet.</summary>
    public int RequestsInFlight => Volatile.Read(ref _requestsInFlight);

    public async Task HandleAsync(HttpContext http)
    {
        var ticket = http.Request.Headers[HeaderNames.Invocation];
        if (ticket.Count != 1 || tickets.Redeem(ticket[0]!) is not { } invocation)
        {
            BridgeMetrics.CountRejection();
            log.WriteRejection(ticket.Count == 0 ? "the request has no ticket" : "the ticket is unknown, used or expired");
            await SendAsync(http, Forbidden);
            return;
        }

        Interlocked.Increment(ref _requestsInFlight);
        try
        {
            using var invoker = new Invoker(invocation, memory, clock);
            var started = Stopwatch.GetTimestamp();
            var response = await invoker.RunAsync(BodyOf(http));
            var elapsed = Stopwatch.GetElapsedTime(started);
            BridgeMetrics.Record(invocation, response, elapsed);
            log.Write(invocation, response, elapsed);
            await SendAsync(http, response);
        }
        finally
        {
            Interlocked.Decrement(ref _requestsInFlight);
        }
    }

    private static IncomingBody BodyOf(HttpContext http)
    {
        var hasBody = http.Features.GetRequiredFeature<IHttpRequestBodyDetectionFeature>().CanHaveBody;
        return new IncomingBody(http.Request.Body, hasBody ? http.Request.ContentLength : 0, http.RequestAborted);
    }

    private async Task SendAsync(HttpContext http, ProxyResponse response)
    {
        http.Response.StatusCode = response.Status;
        foreach (var header in response.Headers)
        {
            http.Response.Headers.Append(header.Name, header.Value);
        }

        if (!ResponseRules.AllowsBody(response.Status))
        {
            return;
        }

        http.Response.ContentLength = response.Body.Length;
        if (response.Body.Length <= PieceBytes)
        {
            await http.Response.BodyWriter.WriteAsync(response.Body);
            return;
        }

        await SendInPiecesAsync(http, response.Body);
    }

    private async Task SendInPiecesAsync(HttpContext http, ReadOnlyMemory<byte> body)
    {
        using var deadline = new TransferDeadline(clock);
        using var abort = deadline.Token.Register(http.Abort);
        while (!body.IsEmpty && !http.RequestAborted.IsCancellationRequested)
        {
            var length = Math.Min(PieceBytes, body.Length);
            await http.Response.BodyWriter.WriteAsync(body[..length]);
            body = body[length..];
            deadline.Extend();
        }
    }
}

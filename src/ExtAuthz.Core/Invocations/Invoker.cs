using System.Diagnostics;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Outbound;
using ExtAuthz.Core.Responses;
using ExtAuthz.Core.Telemetry;

namespace ExtAuthz.Core.Invocations;

/// <summary>The body of the request that redeemed a ticket.</summary>
/// <param name="Stream">Throws <see cref="IOException"/> if the body is cut short or stalls.</param>
/// <param name="StatedLength">Null for a chunked body.</param>
/// <param name="HungUp">Fires when the client has gone.</param>
internal sealed record IncomingBody(Stream Stream, long? StatedLength, CancellationToken HungUp);

/// <summary>Runs one invocation: reads the body, calls the function and reads its answer. Dispose it once the response is sent.</summary>
internal sealed class Invoker(Invocation invocation, InvocationMemory memory, TimeProvider clock) : IDisposable
{
    private readonly MemoryBudget.Lease _answerMemory = memory.StartAnswer();
    private IDisposable? _admission;

    /// <summary>Never throws: whatever goes wrong becomes API Gateway's response to that failure.</summary>
    public async Task<ProxyResponse> RunAsync(IncomingBody body)
    {
        // The parent is the check's span. A `traceparent` on the bridge's own request may be the client's.
        _ = ActivityContext.TryParse(invocation.Context.TraceParent, traceState: null, out var parent);
        using var span = invocation.Client.StartSpan(parent);
        ProxyResponse response;
        try
        {
            _admission = memory.Admit(invocation);
            var call = await PrepareCallAsync(body);
            var answer = await invocation.Client.InvokeAsync(call, span);
            response = new ProxyAnswerReader(invocation).Read(answer);
            SetRequestIds(response.Headers);
        }
        catch (Exception error)
        {
            var failure = body.HungUp.IsCancellationRequested ? HungUp() : Classify(error);
            response = FailureResponses.Build(failure, invocation, body.StatedLength);
        }

        Describe(span, response);
        return response;
    }

    public void Dispose()
    {
        _admission?.Dispose();
        _answerMemory.Dispose();
    }

    private static InvocationException HungUp() => new(InvocationResult.Cancelled, "the client hung up");

    private static InvocationException TooLarge() =>
        new(InvocationResult.TooLarge, "the event would be larger than Lambda's limit of 6 MB");

    private InvocationException Classify(Exception error) => error switch
    {
        InvocationException failure => failure,
        FetchException fetch => new InvocationException(ResultOf(fetch), fetch.Message),
        MemoryExhaustedException => new InvocationException(InvocationResult.Overloaded, error.Message),

        // Any other message may quote a token.
        _ => new InvocationException(InvocationResult.InternalError, error.GetType().Name),
    };

    private InvocationResult ResultOf(FetchException error) => error switch
    {
        { Kind: FetchFailure.Timeout } => InvocationResult.Timeout,
        { Kind: FetchFailure.QueueFull } or { Status: 429 } => InvocationResult.Throttled,
        { Kind: FetchFailure.AnswerTooLarge } => InvocationResult.FunctionError,
        { Status: 413 } => InvocationResult.TooLarge,

        // This is how Lambda's emulator reports that a function crashed or did not start.
        { Status: 502 } when invocation.Client.Settings.IsEmulator => InvocationResult.FunctionError,
        _ => InvocationResult.CallFailed,
    };

    // A method of its own, so that the body is garbage by the time that the function is called.
    private async ValueTask<FunctionCall> PrepareCallAsync(IncomingBody incoming)
    {
        var eventMemory = memory.StartRequestBody();
        try
        {
            var body = await ReadBodyAsync(incoming, eventMemory);
            if (!invocation.AcceptsBody(body))
            {
                throw new InvocationException(InvocationResult.BadBody, "the body is not the one whose signature the check verified");
            }

            var json = ProxyEvent.Build(invocation, body, eventMemory) ?? throw TooLarge();
            return new FunctionCall(json, invocation.Context.TraceParent, invocation.Client.Settings.Timeout)
            {
                MayRunTwice = invocation.MayRunTwice,
                HungUp = incoming.HungUp,
                EventMemory = eventMemory,
                AnswerMemory = _answerMemory,
            };
        }
        catch
        {
            eventMemory.Dispose();
            throw;
        }
    }

    private async ValueTask<ArraySegment<byte>> ReadBodyAsync(IncomingBody incoming, MemoryBudget.Lease bodyMemory)
    {
        if (incoming.StatedLength == 0)
        {
            return ArraySegment<byte>.Empty;
        }

        using var deadline = new TransferDeadline(clock);
        try
        {
            var maxBytes = ProxyEvent.MaxBodyBytes(invocation);
            var body = await BodyReader.ReadAsync(
                incoming.Stream, incoming.StatedLength, maxBytes, bodyMemory, deadline.Extend, deadline.Token);
            return body ?? throw TooLarge();
        }
        catch (Exception error) when (error is IOException or OperationCanceledException)
        {
            throw new InvocationException(InvocationResult.IncompleteBody, "the request's body came too slowly, or was cut short");
        }
    }

    private void SetRequestIds(List<Header> headers)
    {
        foreach (var id in DenialReplies.RequestIdHeaders(invocation.Context))
        {
            headers.RemoveAll(header => header.Name.Equals(id.Name, StringComparison.OrdinalIgnoreCase));
            headers.Add(id);
        }
    }

    private void Describe(Activity? span, ProxyResponse response)
    {
        span?.SetTag("extauthz.integration", invocation.Integration.Name);
        span?.SetTag("extauthz.route", invocation.Context.RouteKey!.Text);
        span?.SetTag("extauthz.result", response.Result.Name);
        span?.SetTag("extauthz.status", response.Status);
        if (response.Detail is { } detail)
        {
            span?.Fail(detail);
        }
    }
}

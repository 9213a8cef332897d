using ExtAuthz.Core.Denials;
using Grpc.Core;

namespace ExtAuthz.Checks;

/// <summary>
/// Covers the two cases in which the gRPC library would end a check with an error before <see cref="CheckService"/> can deny it:
/// an expired deadline, and a message that it cannot read.
/// </summary>
internal static class CheckCallMiddleware
{
    // A gRPC frame with the "not compressed" flag and a length of zero.
    private static readonly byte[] EmptyMessage = new byte[5];

    private static readonly Denial MessageTooLarge = new(
        Reason.BadRequest, "the check's message is too large; lower Envoy's `max_request_bytes`, or raise `maxBodyBytes` and restart");

    private static readonly Denial MessageMalformed = new(Reason.BadRequest, "the check's message is not a valid CheckRequest");

    public static CheckCaller CallerOf(HttpContext http) => (CheckCaller)http.Features[typeof(CheckCaller)]!;

    public static void AddTo(EndpointBuilder endpoint)
    {
        var next = endpoint.RequestDelegate!;
        endpoint.RequestDelegate = http => InvokeAsync(http, next);
    }

    private static Task InvokeAsync(HttpContext http, RequestDelegate next)
    {
        http.Features[typeof(CheckCaller)] = TakeCaller(http);
        var call = next(http);
        var isAnswered = call.IsCompletedSuccessfully && http.Response.HasStarted;
        return isAnswered ? call : DenyIfUnreadAsync(call, http, next);
    }

    private static async Task DenyIfUnreadAsync(Task call, HttpContext http, RequestDelegate next)
    {
        await call;
        if (FindReadFailure(http) is { } denial)
        {
            // The call runs again with an empty message, so that the service logs, counts and answers it like any other denial.
            CallerOf(http).ReadFailure = denial;
            http.Request.Body = new MemoryStream(EmptyMessage, writable: false);
            http.Response.Clear();
            await next(http);
        }
    }

    /// <summary>Removes the deadline from the call, so that the service enforces it and the library does not.</summary>
    private static CheckCaller TakeCaller(HttpContext http)
    {
        var headers = http.Request.Headers;
        var timeout = GrpcTimeout.Parse(headers.GrpcTimeout);
        headers.GrpcTimeout = default;
        var parentSpan = TraceContext.Parse(headers.TraceParent, headers.TraceState);
        return new CheckCaller(timeout, parentSpan, http.RequestAborted);
    }

    // When the library fails a call, it puts the gRPC status in the headers and leaves the response unsent.
    private static Denial? FindReadFailure(HttpContext http)
    {
        var isGrpcCall = http.Response.StatusCode == StatusCodes.Status200OK;
        if (http.Response.HasStarted || !isGrpcCall || http.RequestAborted.IsCancellationRequested)
        {
            return null;
        }

        var isTooLarge = http.Response.Headers.GrpcStatus == StatusCode.ResourceExhausted.ToString("D");
        return isTooLarge ? MessageTooLarge : MessageMalformed;
    }
}

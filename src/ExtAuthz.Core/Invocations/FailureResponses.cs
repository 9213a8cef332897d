using System.Text;
using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Invocations;

/// <summary>What API Gateway answers when a function backend fails, with the changes that <c>responses</c> makes.</summary>
internal static class FailureResponses
{
    private const int RestApiMaxBodyBytes = 10 * 1024 * 1024;
    private const string ServerErrorType = "InternalServerErrorException";

    private static readonly GatewayResponse RequestTimeout = new(408, "Request Timeout");
    private static readonly GatewayResponse ClientClosedRequest = new(499, "Client Closed Request");
    private static readonly GatewayResponse RestBodyOverLimit = new(413, $"HTTP content length exceeded {RestApiMaxBodyBytes} bytes");

    public static ProxyResponse Build(InvocationException failure, Invocation invocation, long? statedBodyLength)
    {
        var reply = BuildReply(failure.Result, invocation, statedBodyLength);
        return new ProxyResponse(reply.Status, reply.Headers, Encoding.UTF8.GetBytes(reply.Body))
        {
            Result = failure.Result,
            Detail = failure.Message,
        };
    }

    private static DenialReply BuildReply(InvocationResult result, Invocation invocation, long? statedBodyLength)
    {
        var context = invocation.Context;
        var isRest = context.ApiType == ApiType.Rest;
        if (isRest && result == InvocationResult.TooLarge && statedBodyLength > RestApiMaxBodyBytes)
        {
            // API Gateway does not let users change this one.
            return DenialReplies.Build(RestBodyOverLimit, context);
        }

        return invocation.Responses.Build(isRest ? OfRestApi(result) : OfHttpApi(result), TypesOf(result), context);
    }

    private static GatewayResponse OfHttpApi(InvocationResult result) => result switch
    {
        InvocationResult.Timeout or InvocationResult.Throttled or InvocationResult.Overloaded => GatewayResponse.Plain(503),
        InvocationResult.TooLarge => new GatewayResponse(413, "Request Entity Too Large"),
        InvocationResult.BadBody => GatewayResponse.Plain(403),
        InvocationResult.IncompleteBody => RequestTimeout,
        InvocationResult.Cancelled => ClientClosedRequest,
        _ => GatewayResponse.Plain(500),
    };

    private static GatewayResponse OfRestApi(InvocationResult result) => result switch
    {
        InvocationResult.MalformedAnswer or InvocationResult.FunctionError => RestServerError(502),
        InvocationResult.Timeout => RestApiResponses.Error(504, ServerErrorType, "Endpoint request timed out"),
        InvocationResult.TooLarge => new GatewayResponse(413, "Request Too Long"),
        InvocationResult.BadBody => RestApiResponses.Error(403, "InvalidSignatureException", "Forbidden"),
        InvocationResult.Overloaded or InvocationResult.IncompleteBody or InvocationResult.Cancelled => OfHttpApi(result),
        _ => RestServerError(500),
    };

    private static GatewayResponse RestServerError(int status) =>
        RestApiResponses.Error(status, ServerErrorType, "Internal server error") with { HasSpaceAfterColon = true };

    private static string[] TypesOf(InvocationResult result) => result switch
    {
        InvocationResult.MalformedAnswer or InvocationResult.BadBase64 => [ResponseTypes.ApiConfigurationError],
        InvocationResult.FunctionError or InvocationResult.CallFailed or InvocationResult.Throttled => [ResponseTypes.IntegrationFailure],
        InvocationResult.Timeout => [ResponseTypes.IntegrationTimeout],
        InvocationResult.BadBody => [ResponseTypes.InvalidSignature],
        _ => [],
    };
}

namespace ExtAuthz.Core.Invocations;

/// <summary>How the request of a function backend ended.</summary>
internal enum InvocationResult
{
    // First, so that a result that was never set is a failure.
    InternalError,
    Answered,
    MalformedAnswer,
    BadBase64,
    FunctionError,
    CallFailed,
    Throttled,
    Timeout,
    TooLarge,
    BadBody,
    IncompleteBody,
    Overloaded,
    Cancelled,
}

internal static class InvocationResults
{
    extension(InvocationResult result)
    {
        /// <summary>The same in spans, metrics and the log.</summary>
        public string Name => result switch
        {
            InvocationResult.InternalError => "internal_error",
            InvocationResult.Answered => "answered",
            InvocationResult.MalformedAnswer or InvocationResult.BadBase64 => "malformed_answer",
            InvocationResult.FunctionError => "function_error",
            InvocationResult.CallFailed => "call_failed",
            InvocationResult.Throttled => "throttled",
            InvocationResult.Timeout => "timeout",
            InvocationResult.TooLarge => "too_large",
            InvocationResult.BadBody => "bad_body",
            InvocationResult.IncompleteBody => "incomplete_body",
            InvocationResult.Overloaded => "overloaded",
            InvocationResult.Cancelled => "cancelled",
        };
    }
}

namespace ExtAuthz.Core.Invocations;

/// <summary>An invocation failed. The message is for the operator, and never quotes the request or the function's answer.</summary>
internal sealed class InvocationException(InvocationResult result, string detail) : Exception(detail)
{
    public InvocationResult Result { get; } = result;

    public static InvocationException Malformed(string detail) => new(InvocationResult.MalformedAnswer, detail);
}

using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Invocations;

/// <summary>What the client of a function backend gets. A header's name may occur several times.</summary>
internal sealed record ProxyResponse(int Status, List<Header> Headers, ReadOnlyMemory<byte> Body)
{
    public InvocationResult Result { get; init; } = InvocationResult.Answered;

    /// <summary>Why it failed, for the operator. Null for the function's own answer.</summary>
    public string? Detail { get; init; }
}

using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Context;

/// <summary>What is left of a caller once its check is answered: the trace, which a function backend's call joins.</summary>
internal sealed record AnsweredCaller(string? TraceParent) : ICaller
{
    public TimeSpan TimeLeft => TimeSpan.Zero;

    public CancellationToken HungUp => CancellationToken.None;
}

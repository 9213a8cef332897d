namespace ExtAuthz.Core.Invocations;

/// <summary>Ends an upload or a download that stalls or takes too long, since it holds memory that other requests need.</summary>
internal sealed class TransferDeadline(TimeProvider clock) : IDisposable
{
    public static readonly TimeSpan MaxStall = TimeSpan.FromSeconds(20);
    public static readonly TimeSpan MaxTotal = TimeSpan.FromMinutes(2);

    private readonly CancellationTokenSource _source = new(MaxStall, clock);
    private readonly long _started = clock.GetTimestamp();

    public CancellationToken Token => _source.Token;

    /// <summary>Call it whenever some bytes have been transferred.</summary>
    public void Extend()
    {
        var left = MaxTotal - clock.GetElapsedTime(_started);
        _source.CancelAfter(TimeSpan.FromTicks(Math.Clamp(left.Ticks, 0, MaxStall.Ticks)));
    }

    public void Dispose() => _source.Dispose();
}

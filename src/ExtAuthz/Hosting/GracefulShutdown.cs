namespace ExtAuthz.Hosting;

/// <summary>
/// Stops the listeners once the requests in flight are answered. Kestrel alone would also wait for every request that has only
/// begun to arrive, so one stalled client could delay the exit until the host's timeout.
/// </summary>
internal static class GracefulShutdown
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    // Half a second: time for the last answers to be sent, and for a request that is already on its way to arrive.
    private const int IdlePollsBeforeAbort = 10;

    public static async Task StopAsync(IEnumerable<IHost> listeners, Func<bool> hasRequestsInFlight)
    {
        using var abortConnections = new CancellationTokenSource();
        var stopped = Task.WhenAll(listeners.Select(listener => listener.StopAsync(abortConnections.Token)));
        var idlePolls = 0;
        while (!stopped.IsCompleted && idlePolls < IdlePollsBeforeAbort)
        {
            await Task.WhenAny(stopped, Task.Delay(PollInterval));
            idlePolls = hasRequestsInFlight() ? 0 : idlePolls + 1;
        }

        await abortConnections.CancelAsync();
        await stopped;
    }
}

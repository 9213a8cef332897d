namespace ExtAuthz.Hosting;

/// <summary>Ready once the first key fetches have ended and Envoy has the config, until the start of shutdown.</summary>
internal sealed class Readiness
{
    private readonly TaskCompletionSource _started = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource _stopping = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Task Started => _started.Task;

    public Task Stopping => _stopping.Task;

    public bool IsReady => Started.IsCompleted && !Stopping.IsCompleted;

    public void MarkStarted() => _started.TrySetResult();

    public void MarkStopping() => _stopping.TrySetResult();
}

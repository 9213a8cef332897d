namespace ExtAuthz.Core.Caching;

/// <summary>Lets simultaneous checks share one call. The call belongs to none of them, so a caller that hangs up fails no other.</summary>
internal sealed class SharedCalls<TKey, TResult>(IEqualityComparer<TKey>? comparer = null)
    where TKey : notnull
{
    private readonly Dictionary<TKey, Task<TResult>> _running = new(comparer);
    private readonly Lock _lock = new();

    public Task<TResult>? Find(TKey key)
    {
        lock (_lock)
        {
            return _running.GetValueOrDefault(key);
        }
    }

    /// <summary>The call looks in the cache once more and fills it before it ends, so that no check falls between the two.</summary>
    public Task<TResult> JoinOrStart(TKey key, Func<Task<TResult>> call)
    {
        lock (_lock)
        {
            return _running.TryGetValue(key, out var running) ? running : _running[key] = Task.Run(() => RunAsync(key, call));
        }
    }

    private async Task<TResult> RunAsync(TKey key, Func<Task<TResult>> call)
    {
        try
        {
            return await call();
        }
        finally
        {
            lock (_lock)
            {
                _running.Remove(key);
            }
        }
    }
}

namespace ExtAuthz.Core.Caching;

/// <summary>Merges concurrent calls with the same key. No check owns the call, so cancelling one check does not fail the others.</summary>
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

    /// <summary>To avoid a duplicate call, <paramref name="call"/> must check the cache again, and fill it before it returns.</summary>
    public Task<TResult> JoinOrStart(TKey key, Func<Task<TResult>> call)
    {
        lock (_lock)
        {
            if (!_running.TryGetValue(key, out var running))
            {
                running = Task.Run(() => RunAndRemoveAsync(key, call));
                _running[key] = running;
            }

            return running;
        }
    }

    private async Task<TResult> RunAndRemoveAsync(TKey key, Func<Task<TResult>> call)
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

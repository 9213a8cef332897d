using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Core.Functions;

/// <summary>One <see cref="CallLimit"/> per function URL, shared by all its callers and kept across reloads. Not thread-safe.</summary>
internal sealed class FunctionLimits(TimeProvider clock)
{
    // Weak references, so that a limit lives exactly as long as a client or a call in flight uses it.
    private readonly Dictionary<string, WeakReference<CallLimit>> _limitsByUrl = [];

    public CallLimit GetOrCreate(Uri url)
    {
        var key = KeyOf(url);
        if (!_limitsByUrl.TryGetValue(key, out var reference) || !reference.TryGetTarget(out var limit))
        {
            limit = new CallLimit(clock);
            _limitsByUrl[key] = new WeakReference<CallLimit>(limit);
        }

        return limit;
    }

    public void RemoveUnused()
    {
        foreach (var (key, reference) in _limitsByUrl)
        {
            if (!reference.TryGetTarget(out _))
            {
                _limitsByUrl.Remove(key);
            }
        }
    }

    // Spellings that usually reach the same process share a key. The query and a trailing slash do not count.
    private static string KeyOf(Uri url)
    {
        var host = url.IdnHost is "localhost" or "::1" ? "127.0.0.1" : url.IdnHost;
        return $"{host}:{url.Port}{url.AbsolutePath.TrimEnd('/')}";
    }
}

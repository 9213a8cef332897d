using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace ExtAuthz.Core.Caching;

/// <summary>
/// A cache bounded in bytes, which the usual libraries either lack (they count entries) or pay for on every read.
/// Reads take no lock. The oldest entry goes first, unless it was read since its last turn.
/// </summary>
internal sealed class BoundedCache<TKey, TValue>(long maxBytes, IEqualityComparer<TKey>? comparer = null)
    where TKey : notnull
    where TValue : class
{
    private const int EntryOverhead = 160;

    private readonly ConcurrentDictionary<TKey, Entry> _entries = new(concurrencyLevel: 1, capacity: 31, comparer);
    private readonly Queue<Entry> _byAge = new();
    private readonly Lock _lock = new();

    public long Bytes { get; private set; }

    public bool TryGet(TKey key, [NotNullWhen(true)] out TValue? value)
    {
        value = _entries.TryGetValue(key, out var entry) ? entry.Value : null;
        if (entry is { WasRead: false })
        {
            entry.WasRead = true;
        }

        return value is not null;
    }

    /// <summary>Adds or replaces. <paramref name="bytes"/> is what the key and the value keep alive.</summary>
    public void Add(TKey key, TValue value, int bytes)
    {
        lock (_lock)
        {
            if (_entries.TryGetValue(key, out var entry))
            {
                Bytes -= entry.Bytes;
            }
            else
            {
                _byAge.Enqueue(_entries[key] = entry = new Entry(key));
            }

            (entry.Value, entry.Bytes) = (value, bytes + EntryOverhead);
            Bytes += entry.Bytes;
            Trim();
        }
    }

    private void Trim()
    {
        // Bounded, since readers may mark entries as fast as this clears them.
        var secondChances = _byAge.Count;
        while (Bytes > maxBytes && _byAge.TryDequeue(out var oldest))
        {
            if (oldest.WasRead && secondChances-- > 0)
            {
                oldest.WasRead = false;
                _byAge.Enqueue(oldest);
            }
            else
            {
                _entries.TryRemove(oldest.Key, out _);
                Bytes -= oldest.Bytes;
            }
        }
    }

    private sealed class Entry(TKey key)
    {
        public TKey Key { get; } = key;

        public TValue? Value { get; set; }

        public int Bytes { get; set; }

        public bool WasRead { get; set; }
    }
}

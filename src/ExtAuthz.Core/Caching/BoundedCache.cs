using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;

namespace ExtAuthz.Core.Caching;

/// <summary>
/// A cache with a limit in bytes and lock-free reads. The usual libraries either count entries or do work on every read.
/// Eviction is "second chance": the oldest entry is evicted, unless it was read since it was last considered.
/// </summary>
internal sealed class BoundedCache<TKey, TValue>(long maxBytes, IEqualityComparer<TKey>? comparer = null)
    where TKey : notnull
    where TValue : class
{
    private const int EntryOverheadBytes = 160;

    private readonly ConcurrentDictionary<TKey, Entry> _entries = new(concurrencyLevel: 1, capacity: 31, comparer);
    private readonly Queue<Entry> _evictionQueue = new();
    private readonly Lock _lock = new();

    public long Bytes { get; private set; }

    /// <summary>True if adding that much would evict nothing.</summary>
    public bool HasRoomFor(int bytes) => Bytes + bytes + EntryOverheadBytes <= maxBytes;

    public bool TryGet(TKey key, [NotNullWhen(true)] out TValue? value)
    {
        if (!_entries.TryGetValue(key, out var entry))
        {
            value = null;
            return false;
        }

        // Write only on a change, so that readers of a hot entry do not contend for its cache line.
        if (!entry.WasRead)
        {
            entry.WasRead = true;
        }

        // Null while the entry is being added.
        value = entry.Value;
        return value is not null;
    }

    /// <summary>Adds or replaces. <paramref name="bytes"/> is the memory that the key and the value retain.</summary>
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
                entry = new Entry(key);
                _entries[key] = entry;
                _evictionQueue.Enqueue(entry);
            }

            entry.Value = value;
            entry.Bytes = bytes + EntryOverheadBytes;
            Bytes += entry.Bytes;
            EvictUntilWithinLimit();
        }
    }

    private void EvictUntilWithinLimit()
    {
        // Limited, because readers could mark entries as fast as this loop clears them.
        var secondChances = _evictionQueue.Count;
        while (Bytes > maxBytes && _evictionQueue.TryDequeue(out var oldest))
        {
            if (oldest.WasRead && secondChances > 0)
            {
                secondChances--;
                oldest.WasRead = false;
                _evictionQueue.Enqueue(oldest);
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

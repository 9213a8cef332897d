using System.Buffers.Text;
using System.Security.Cryptography;

namespace ExtAuthz.Core.Invocations;

/// <summary>
/// The allowed requests that have not reached the bridge yet, each under a random single-use ticket.
/// When the store is full it evicts the oldest: Envoy redeems a ticket at once, so an old one belongs to a client that hung up.
/// </summary>
internal sealed class TicketStore(TimeProvider clock)
{
    public const int MaxBytes = 32_000_000;

    public static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(30);

    private const int RandomBytes = 24;

    private readonly Lock _lock = new();
    private readonly LinkedList<Entry> _oldestFirst = [];
    private readonly Dictionary<string, LinkedListNode<Entry>> _byTicket = [];
    private long _bytes;
    private int _pendingChecks;

    public int Count
    {
        get
        {
            lock (_lock)
            {
                RemoveExpired();
                return _oldestFirst.Count;
            }
        }
    }

    /// <summary>True when no ticket is out, and no check is running that may issue one.</summary>
    public bool IsIdle => Volatile.Read(ref _pendingChecks) == 0 && Count == 0;

    public void BeginCheck() => Interlocked.Increment(ref _pendingChecks);

    public void EndCheck() => Interlocked.Decrement(ref _pendingChecks);

    public string Issue(Invocation invocation)
    {
        Span<byte> random = stackalloc byte[RandomBytes];
        RandomNumberGenerator.Fill(random);
        var ticket = Base64Url.EncodeToString(random);
        lock (_lock)
        {
            RemoveExpired();
            while (_bytes + invocation.Bytes > MaxBytes && _oldestFirst.First is { } oldest)
            {
                Remove(oldest);
            }

            _byTicket.Add(ticket, _oldestFirst.AddLast(new Entry(ticket, invocation, clock.GetTimestamp())));
            _bytes += invocation.Bytes;
        }

        return ticket;
    }

    /// <summary>Null for a ticket that is unknown, used, expired or evicted.</summary>
    public Invocation? Redeem(string ticket)
    {
        lock (_lock)
        {
            RemoveExpired();
            if (!_byTicket.TryGetValue(ticket, out var node))
            {
                return null;
            }

            Remove(node);
            return node.Value.Invocation;
        }
    }

    public bool HasTicketYoungerThan(TimeSpan age)
    {
        lock (_lock)
        {
            return _oldestFirst.Last is { } newest && clock.GetElapsedTime(newest.Value.IssuedAt) < age;
        }
    }

    private void RemoveExpired()
    {
        while (_oldestFirst.First is { } oldest && clock.GetElapsedTime(oldest.Value.IssuedAt) >= Lifetime)
        {
            Remove(oldest);
        }
    }

    private void Remove(LinkedListNode<Entry> node)
    {
        _oldestFirst.Remove(node);
        _byTicket.Remove(node.Value.Ticket);
        _bytes -= node.Value.Invocation.Bytes;
    }

    private readonly record struct Entry(string Ticket, Invocation Invocation, long IssuedAt);
}

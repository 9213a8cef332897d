using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using StackExchange.Redis;
using StackExchange.Redis.Configuration;

namespace ExtAuthz.Core.Throttling;

/// <summary>Notices within <paramref name="milliseconds"/> that Redis has stopped answering.</summary>
/// <remarks>
/// A timeout on each command would also fire when this process is the slow one: compiling, collecting, or short of threads.
/// Each replica would then count alone just when traffic peaks. So a thread of its own watches the socket, and blames
/// Redis only for time in which a command had been written and there was nothing to read.
/// </remarks>
internal sealed class RedisWatchdog(int milliseconds) : Tunnel
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(3);

    // The rest of the time goes on the ticks before and after the silence.
    private readonly TimeSpan _silence = TimeSpan.FromMilliseconds(milliseconds - 14);
    private readonly ConcurrentQueue<Task> _commands = new();
    private readonly ConcurrentDictionary<EndPoint, WatchedStream> _streams = new();
    private readonly object _signal = new();
    private int _isAsleep;
    private volatile bool _isStopped;

    public override ValueTask<Stream?> BeforeAuthenticateAsync(
        EndPoint endpoint, ConnectionType connectionType, Socket? socket, CancellationToken cancellationToken) =>
        new(socket is null || connectionType != ConnectionType.Interactive ? null : _streams[endpoint] = new WatchedStream(socket));

    public void Start(Func<Task> ping, Action onSilence) =>
        new Thread(() => Run(ping, onSilence)) { IsBackground = true, Name = "Redis watchdog" }.Start();

    public void Watch(Task command)
    {
        _commands.Enqueue(command);
        Wake();
    }

    public void Stop()
    {
        _isStopped = true;
        Wake();
    }

    private void Wake()
    {
        if (Interlocked.Exchange(ref _isAsleep, 0) == 1)
        {
            lock (_signal)
            {
                Monitor.Pulse(_signal);
            }
        }
    }

    private void Run(Func<Task> ping, Action onSilence)
    {
        Task? probe = null;
        while (WaitForCommand())
        {
            Thread.Sleep(TickInterval);

            // Silence is read first, so that an answer handled in between counts as an answer.
            var isSilent = probe is not null && _streams.Values.Any(IsSilent);
            if (DropAnswered() || probe is { IsCompleted: true })
            {
                probe = null;
            }
            else if (isSilent)
            {
                onSilence();
                return;
            }
            else if (probe is null)
            {
                // The waiting command may not have left this process yet. The first write from here on starts the clock.
                foreach (var stream in _streams.Values)
                {
                    stream.ForgetWrites();
                }

                probe = ping();
            }
        }
    }

    private bool IsSilent(WatchedStream stream) =>
        stream.WrittenAt is not 0 and var writtenAt && Stopwatch.GetElapsedTime(writtenAt) >= _silence && stream.IsDrained;

    private bool DropAnswered()
    {
        var any = false;
        while (_commands.TryPeek(out var oldest) && oldest.IsCompleted)
        {
            any = _commands.TryDequeue(out _);
        }

        return any;
    }

    private bool WaitForCommand()
    {
        lock (_signal)
        {
            while (_commands.IsEmpty && !_isStopped)
            {
                Interlocked.Exchange(ref _isAsleep, 1);
                if (_commands.IsEmpty && !_isStopped)
                {
                    Monitor.Wait(_signal);
                }
            }
        }

        return !_isStopped;
    }
}

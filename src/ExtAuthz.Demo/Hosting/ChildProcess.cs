using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace ExtAuthz.Demo.Hosting;

internal enum Signal
{
    Hangup = 1,
    Interrupt = 2,
    Kill = 9,
    Terminate = 15,
}

/// <summary>A running program whose output is kept line by line. Disposing of it ends it.</summary>
internal sealed class ChildProcess : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> _output = new();
    private readonly ConcurrentQueue<string> _errors = new();
    private readonly Process _process;
    private readonly Task _ended;

    public ChildProcess(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = true;
        start.RedirectStandardError = true;
        start.StandardOutputEncoding = Encoding.UTF8;
        start.StandardErrorEncoding = Encoding.UTF8;
        _process = Process.Start(start)!;
        Id = _process.Id;
        _ended = Task.WhenAll(
            CollectLines(_process.StandardOutput, _output),
            CollectLines(_process.StandardError, _errors),
            _process.WaitForExitAsync());
    }

    public int Id { get; }

    public bool HasExited => _ended.IsCompleted;

    public IReadOnlyCollection<string> Output => _output;

    public IReadOnlyCollection<string> Errors => _errors;

    /// <summary>Waits for a line of standard output. If the program ends first, the error holds all that it wrote.</summary>
    public Task<string> WaitForLine(Func<string, bool> matches, string what) => Wait.For(
        () =>
        {
            // Read before the output, so that a line written just before the exit is not missed.
            var hadExited = HasExited;
            var line = _output.FirstOrDefault(matches);
            if (line is null && hadExited)
            {
                throw new InvalidOperationException($"The program ended before {what}:\n{this}");
            }

            return line;
        },
        what);

    public async Task<int> WaitForExit()
    {
        await _ended.WaitAsync(Wait.Limit);
        return _process.ExitCode;
    }

    /// <summary>Windows has no signals, so there any signal kills the process.</summary>
    public void Send(Signal signal)
    {
        if (OperatingSystem.IsWindows())
        {
            _process.Kill();
        }
        else if (!_process.HasExited)
        {
            _ = SendSignal(Id, (int)signal);
        }
    }

    /// <summary>Asks the program to stop, which lets it flush its logs and spans.</summary>
    public Task<int> Stop()
    {
        Send(Signal.Terminate);
        return WaitForExit();
    }

    public async ValueTask DisposeAsync()
    {
        if (!HasExited)
        {
            _process.Kill(entireProcessTree: true);
            await WaitForExit();
        }

        _process.Dispose();
    }

    public override string ToString() => string.Join('\n', _output.Concat(_errors));

    // On a thread of its own: a pipe read may block, and a few of them would starve the pool on a small machine.
    private static Task CollectLines(StreamReader reader, ConcurrentQueue<string> lines) => Task.Factory.StartNew(
        () =>
        {
            while (reader.ReadLine() is { } line)
            {
                lines.Enqueue(line);
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int SendSignal(int processId, int signal);
}

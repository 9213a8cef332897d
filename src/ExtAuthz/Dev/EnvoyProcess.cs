using System.ComponentModel;
using System.Diagnostics;
using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;

namespace ExtAuthz.Dev;

/// <summary>A run of the <c>envoy</c> program. Disposing of it ends it, with any process that it started.</summary>
internal sealed class EnvoyProcess : IAsyncDisposable
{
    private static readonly TimeSpan MaxWaitForOutput = TimeSpan.FromSeconds(1);

    private readonly Process _process;
    private readonly Task _outputEnded;

    /// <exception cref="UsageException">The program cannot be started.</exception>
    public EnvoyProcess(string program, IEnumerable<string> arguments, Action<string> onOutput, Action<string> onError)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        try
        {
            _process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            var cause = new Win32Exception(error.NativeErrorCode).Message;
            throw new UsageException($"cannot run {SafeText.Quote(program)} ({cause}); reinstall Envoy, or use --proxy builtin");
        }

        _outputEnded = Task.WhenAll(ReadLines(_process.StandardOutput, onOutput), ReadLines(_process.StandardError, onError));
    }

    /// <summary>Returns the exit status, once the last lines have been passed on.</summary>
    public async Task<int> WaitForExitAsync()
    {
        await _process.WaitForExitAsync();
        var status = _process.ExitCode;

        // A process that it left behind may hold the pipes open.
        await Task.WhenAny(_outputEnded, Task.Delay(MaxWaitForOutput));
        return status;
    }

    // Envoy has no state to save, and does not drain on SIGTERM either. The tree covers an `envoy` that is a wrapper script.
    public async ValueTask DisposeAsync()
    {
        _process.Kill(entireProcessTree: true);
        await _process.WaitForExitAsync();
    }

    // A read of a pipe blocks its thread, so each gets its own.
    private static Task ReadLines(StreamReader reader, Action<string> onLine) => Task.Factory.StartNew(
        () =>
        {
            for (var line = reader.ReadLine(); line is not null; line = reader.ReadLine())
            {
                onLine(line);
            }
        },
        CancellationToken.None,
        TaskCreationOptions.LongRunning,
        TaskScheduler.Default);
}

using System.Diagnostics;

namespace ExtAuthz.Demo.Hosting;

/// <summary>The programs that a demo runs. Disposing of them asks each to stop.</summary>
internal sealed class ChildProcesses : IAsyncDisposable
{
    private readonly List<ChildProcess> _processes = [];

    public IReadOnlyList<ChildProcess> All => _processes;

    public ChildProcess Start(ProcessStartInfo start)
    {
        var process = new ChildProcess(start);
        _processes.Add(process);
        return process;
    }

    /// <summary>Prints each new line of the shown programs. It fails if any program ends.</summary>
    public async Task RunUntil(IReadOnlyList<ChildProcess> shown, CancellationToken stop)
    {
        var printed = shown.ToDictionary(process => process, process => process.Output.Count);
        while (!stop.IsCancellationRequested)
        {
            if (_processes.Find(process => process.HasExited) is { } ended)
            {
                throw new InvalidOperationException($"extauthz ended:\n{ended}");
            }

            foreach (var process in shown)
            {
                foreach (var line in process.Output.Skip(printed[process]))
                {
                    Console.WriteLine(line);
                    printed[process]++;
                }
            }

            await Task.Delay(200, CancellationToken.None);
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var process in _processes)
        {
            await using (process)
            {
                await process.Stop();
            }
        }
    }
}

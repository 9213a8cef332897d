using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Text.Json;

namespace ExtAuthz.Benchmarks.Servers;

/// <summary>A server on its own core. It picks a free port and names it in a "listening" line on stdout.</summary>
internal sealed class ServerProcess : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly Process _process;
    private readonly Task<string> _errors;
    private readonly Task<long> _decisions;
    private readonly TaskCompletionSource<IPEndPoint?> _listening = new();
    private IPEndPoint? _bridgeAddress;

    public ServerProcess(Cores cores, string[] command, params (string Name, string Value)[] environment)
    {
        _process = Tool.Start(["taskset", "--cpu-list", $"{cores.Server}", .. command], environment);
        _errors = _process.StandardError.ReadToEndAsync();
        _decisions = Task.Factory.StartNew(ReadLog, TaskCreationOptions.LongRunning);
    }

    public int Id => _process.Id;

    /// <summary>The service logs it before the address that <see cref="WaitForAddress"/> returns.</summary>
    public IPEndPoint BridgeAddress => _bridgeAddress ?? throw new BenchmarkException("the service opened no function bridge");

    public TimeSpan CpuTime => Posix.CpuTime(Id);

    public double ResidentMegabytes => Status("VmRSS") / 1024.0;

    public double PeakMegabytes => Status("VmHWM") / 1024.0;

    public long Threads => Status("Threads");

    public int OpenFiles => Directory.GetFileSystemEntries($"/proc/{Id}/fd").Length;

    public static string[] Serve(string binary, string config) =>
        [binary, "serve", "--config", config, "--listen", "127.0.0.1:0", "--admin", "127.0.0.1:0"];

    public IPEndPoint WaitForAddress()
    {
        if (_listening.Task.Wait(Patience) && _listening.Task.Result is { } address)
        {
            return address;
        }

        _process.Kill();
        throw new BenchmarkException($"the server did not listen: {_errors.Result}");
    }

    /// <summary>Lets the server flush its spans and logs and end. Returns how many decisions it logged.</summary>
    public long Stop() => Posix.Terminate(Id) && _process.WaitForExit(Patience)
        ? _decisions.Result
        : throw new BenchmarkException("the server did not end on SIGTERM");

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _decisions.Wait();
        _process.Dispose();
    }

    // The pipe is drained all along, as a container runtime would.
    private long ReadLog()
    {
        using var log = new StreamReader(_process.StandardOutput.BaseStream, bufferSize: 1 << 16);
        long count = 0;
        while (log.ReadLine() is { } line)
        {
            if (line.Contains("\"event\":\"decision\"", StringComparison.Ordinal))
            {
                count++;
            }
            else if (line.Contains("\"event\":\"listening\"", StringComparison.Ordinal))
            {
                _listening.TrySetResult(IPEndPoint.Parse(JsonElement.Parse(line).GetProperty("listen").GetString()!));
            }
            else if (line.Contains("\"event\":\"bridge_listening\"", StringComparison.Ordinal))
            {
                _bridgeAddress = IPEndPoint.Parse(JsonElement.Parse(line).GetProperty("functions").GetString()!);
            }
        }

        _listening.TrySetResult(null);
        return count;
    }

    private long Status(string field)
    {
        var line = File.ReadLines($"/proc/{Id}/status").First(line => line.StartsWith(field + ':', StringComparison.Ordinal));
        return long.Parse(line[(field.Length + 1)..].Trim().Split(' ')[0], CultureInfo.InvariantCulture);
    }
}

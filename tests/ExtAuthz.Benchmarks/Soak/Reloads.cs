using System.Diagnostics;
using System.Globalization;
using Envoy.Service.Auth.V3;
using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Servers;
using ExtAuthz.Benchmarks.Traffic;
using Google.Protobuf.WellKnownTypes;

namespace ExtAuthz.Benchmarks.Soak;

/// <summary>Rewrites the config under the running service, and checks that the answers and Envoy's folder follow.</summary>
internal sealed class Reloads
{
    private const string FileName = "soak.yaml";

    // A replaced backend stays in the folder for the 6 to 11 s that its last checks may take.
    private const int MaxMovingBackends = 10;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private readonly Workbench _bench;
    private readonly SoakConfig _config;
    private readonly string _envoyFolder;
    private readonly int _envoyFiles;
    private int _written;
    private long _writtenAt;

    public Reloads(Workbench bench, SoakConfig config)
    {
        _bench = bench;
        _config = config;
        var path = bench.Write(FileName, config.Text(generation: 0));
        _envoyFolder = Path.Combine(Path.GetDirectoryName(path)!, "envoy");
        Tool.Run(bench.Binaries.Service, "envoy", "--config", path, "--live", _envoyFolder);
        _envoyFiles = Directory.GetFiles(_envoyFolder).Length;
        Command = [.. ServerProcess.Serve(bench.Binaries.Service, path), "--functions", "127.0.0.1:0", "--envoy-dir", _envoyFolder];
    }

    public string[] Command { get; }

    /// <summary>The newest generation that has answered a check, which is also the number of reloads.</summary>
    public int InForce { get; private set; }

    /// <summary>Writes the next generation once the last one is in force.</summary>
    public void Advance()
    {
        if (InForce == _written)
        {
            _written++;
            _writtenAt = Stopwatch.GetTimestamp();
            _bench.Write(FileName, _config.Text(_written));
        }
        else if (Stopwatch.GetElapsedTime(_writtenAt) > Patience)
        {
            throw new BenchmarkException($"a reload did not take effect in {Patience.TotalSeconds} s");
        }
    }

    public Check NextCheck()
    {
        var oldestAllowed = InForce;
        return new Check(CheckMessage.Get("/moving", token: null), new Expected(200, "allowed"))
        {
            OnAnswer = answer => Verify(answer, oldestAllowed),
        };
    }

    private void Verify(CheckResponse answer, int oldestAllowed)
    {
        var generation = int.Parse(answer.Header("x-generation"), CultureInfo.InvariantCulture);
        var backend = Struct.Parser.ParseFrom(answer.DynamicMetadata).Fields["backend"].StringValue;
        if (generation < oldestAllowed || backend != SoakConfig.MovingBackend(generation))
        {
            throw new BenchmarkException($"wrong answer: generation {generation} with the backend {backend}, after {oldestAllowed}");
        }

        if (generation > InForce)
        {
            InForce = generation;
            VerifyEnvoyFolder(backend);
        }
    }

    private void VerifyEnvoyFolder(string backend)
    {
        var clusters = File.ReadAllText(Path.Combine(_envoyFolder, "clusters.yaml"));
        var routes = File.ReadAllText(Path.Combine(_envoyFolder, "routes.yaml"));
        if (!clusters.Contains(backend, StringComparison.Ordinal) || !routes.Contains(backend, StringComparison.Ordinal))
        {
            throw new BenchmarkException($"a check named {backend}, which Envoy's folder does not have");
        }

        var kept = Enumerable.Range(0, InForce).Count(old => clusters.Contains(SoakConfig.MovingBackend(old), StringComparison.Ordinal));

        // One more file may be there on its way to a rename.
        if (kept > MaxMovingBackends || Directory.GetFiles(_envoyFolder).Length > _envoyFiles + 1)
        {
            throw new BenchmarkException("old backends or temporary files pile up in Envoy's folder");
        }
    }
}

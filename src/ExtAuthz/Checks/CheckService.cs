using System.Diagnostics;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Requests;
using ExtAuthz.Reload;
using ExtAuthz.Telemetry;
using Grpc.Core;

namespace ExtAuthz.Checks;

/// <summary>Envoy's <c>Check</c>. It always answers: a gRPC error would take Envoy's failure path, which may be set to allow.</summary>
internal sealed class CheckService(LiveGateway live, DecisionLog log)
{
    private static readonly Request NoRequest = new() { Method = "", Target = "", Headers = new RequestHeaders([]) };
    private static readonly Refusal NoHttpPart =
        new(Reason.BadRequest, "the check has no HTTP part; use Envoy's HTTP filter, not its network filter");

    public async Task<Decision> CheckAsync(byte[] message, ServerCallContext context)
    {
        var (caller, gateway) = (GrpcCaller.Of(context.GetHttpContext()), live.Current);
        using var span = CheckSpan.Start(caller);
        var decision = CheckReader.Read(message, caller) is { } read
            ? await gateway.DecideAsync(read)
            : gateway.Refuse(NoRequest, NoHttpPart);
        var elapsed = Stopwatch.GetElapsedTime(caller.Started);
        span?.Describe(decision);
        CheckMetrics.Record(decision, elapsed);
        log.Write(decision, elapsed, span, caller);
        return decision;
    }
}

using System.Diagnostics;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Reload;
using ExtAuthz.Telemetry;
using Grpc.Core;

namespace ExtAuthz.Checks;

/// <summary>Envoy's <c>Check</c>. It always answers: a gRPC error would take Envoy's failure path, which may be set to allow.</summary>
internal sealed class CheckService(LiveGateway live, DecisionLog log)
{
    private static readonly Request NoRequest = new() { Method = "", Target = "", Headers = new RequestHeaders([]) };
    private static readonly Denial NoHttpPart =
        new(Reason.BadRequest, "the check has no HTTP part; use Envoy's HTTP filter, not its network filter");

    public async Task<Decision> CheckAsync(byte[] message, ServerCallContext context)
    {
        var (caller, gateway) = (GrpcCaller.Of(context.GetHttpContext()), live.Current);
        using var span = CheckSpan.Start(caller);
        var read = CheckReader.Read(message, caller);
        var decision = read is not null
            ? await gateway.DecideAsync(read)
            : gateway.Deny(NoRequest, NoHttpPart);
        var elapsed = Stopwatch.GetElapsedTime(caller.Started);
        span?.Describe(decision);
        CheckMetrics.Record(decision, elapsed);
        log.Write(decision, read?.Headers["x-request-id"], elapsed, span, caller);
        return decision;
    }
}

using System.Diagnostics;
using Envoy.Service.Auth.V3;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.Reload;
using ExtAuthz.Telemetry;
using Grpc.Core;

namespace ExtAuthz.Checks;

/// <summary>Envoy's <c>Check</c>. It never throws: a gRPC error takes Envoy's failure path, which may be configured to allow.</summary>
internal sealed class CheckService(LiveGateway live, IDecisionLog log) : Authorization.AuthorizationBase
{
    public const string Name = "envoy.service.auth.v3.Authorization";

    private static readonly Request EmptyRequest = new() { Method = "", Target = "", Headers = new RequestHeaders([]) };

    private static readonly Denial NoHttpPart =
        new(Reason.BadRequest, "the check has no HTTP part; use Envoy's HTTP filter, not its network filter");

    private int _checksInFlight;

    /// <summary>Checks that have arrived whole and are not answered yet.</summary>
    public int ChecksInFlight => Volatile.Read(ref _checksInFlight);

    public override Task<CheckResponse> Check(CheckRequest request, ServerCallContext context) =>
        CheckAsync(request, CheckCallMiddleware.CallerOf(context.GetHttpContext()));

    /// <summary>The check without gRPC, which a caller in this process may use too.</summary>
    public async Task<CheckResponse> CheckAsync(CheckRequest check, CheckCaller caller)
    {
        using var span = CheckSpan.Start(caller.ParentSpan);
        var gateway = live.Current;
        var tickets = gateway.Config.HasFunctionBackends ? live.Bridge?.Tickets : null;
        tickets?.BeginCheck();
        Interlocked.Increment(ref _checksInFlight);
        try
        {
            var request = CheckRequestReader.Read(check, caller);
            var decision = request is null
                ? gateway.Deny(EmptyRequest, caller.ReadFailure ?? NoHttpPart)
                : await gateway.DecideAsync(request);
            var response = Respond(decision, request, caller, span);

            // The last step, so that nothing can still turn this check into a denial.
            if (decision.Invocation is { } invocation && tickets is not null)
            {
                CheckResponseBuilder.SetTicket(response.OkResponse, tickets.Issue(invocation));
            }

            return response;
        }
        catch (Exception error)
        {
            return Respond(InternalError(error), request: null, caller, span);
        }
        finally
        {
            Interlocked.Decrement(ref _checksInFlight);
            tickets?.EndCheck();
        }
    }

    // It uses nothing of the config, which may be what failed. An exception's message may quote a token, so only its type is reported.
    private static Decision InternalError(Exception error)
    {
        var reply = new DenialReply(500, """{"message":"Internal Server Error"}""", [new Header("content-type", "application/json")]);
        return new Decision(reply.Status, Reason.InternalError, error.GetType().Name, reply) { Method = "", Path = "" };
    }

    private CheckResponse Respond(Decision decision, Request? request, CheckCaller caller, Activity? span)
    {
        var response = CheckResponseBuilder.Build(decision);
        var elapsed = caller.Elapsed;
        span?.Describe(decision);
        CheckMetrics.Record(decision, elapsed);
        log.Write(decision, request, elapsed, span?.TraceId ?? caller.ParentSpan.TraceId);
        return response;
    }
}

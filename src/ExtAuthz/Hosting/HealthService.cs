using ExtAuthz.Checks;
using Grpc.Core;
using Grpc.Health.V1;
using static Grpc.Health.V1.HealthCheckResponse.Types;

namespace ExtAuthz.Hosting;

/// <summary>gRPC health. The library's own keeps a <c>Watch</c> open through shutdown, and so would hold it up.</summary>
internal sealed class HealthService(Readiness readiness) : Health.HealthBase
{
    public override Task<HealthCheckResponse> Check(HealthCheckRequest request, ServerCallContext context) =>
        StatusOf(request) is not ServingStatus.ServiceUnknown and var status
            ? Task.FromResult(new HealthCheckResponse { Status = status })
            : throw new RpcException(new Status(StatusCode.NotFound, "unknown service"));

    public override async Task Watch(
        HealthCheckRequest request, IServerStreamWriter<HealthCheckResponse> responseStream, ServerCallContext context)
    {
        var sent = ServingStatus.Unknown;
        foreach (var change in new[] { Task.CompletedTask, readiness.Started, readiness.Stopping })
        {
            await Task.WhenAny(change, readiness.Stopping).WaitAsync(context.CancellationToken);
            if (StatusOf(request) is var status && status != sent)
            {
                await responseStream.WriteAsync(new HealthCheckResponse { Status = sent = status });
            }
        }
    }

    private ServingStatus StatusOf(HealthCheckRequest request) =>
        request.Service is not ("" or CheckMethod.ServiceName) ? ServingStatus.ServiceUnknown
        : readiness.IsReady ? ServingStatus.Serving
        : ServingStatus.NotServing;
}

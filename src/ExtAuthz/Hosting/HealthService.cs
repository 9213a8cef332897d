using ExtAuthz.Checks;
using Grpc.Core;
using Grpc.Health.V1;
using static Grpc.Health.V1.HealthCheckResponse.Types;

namespace ExtAuthz.Hosting;

/// <summary>gRPC health. The library's implementation keeps a <c>Watch</c> open during shutdown, which would delay the exit.</summary>
internal sealed class HealthService(Readiness readiness) : Health.HealthBase
{
    public override Task<HealthCheckResponse> Check(HealthCheckRequest request, ServerCallContext context)
    {
        var status = StatusOf(request);
        if (status == ServingStatus.ServiceUnknown)
        {
            throw new RpcException(new Status(StatusCode.NotFound, "unknown service"));
        }

        return Task.FromResult(new HealthCheckResponse { Status = status });
    }

    public override async Task Watch(
        HealthCheckRequest request, IServerStreamWriter<HealthCheckResponse> responseStream, ServerCallContext context)
    {
        var lastSent = ServingStatus.Unknown;
        await SendIfChangedAsync();

        await Task.WhenAny(readiness.Started, readiness.Stopping).WaitAsync(context.CancellationToken);
        await SendIfChangedAsync();

        await readiness.Stopping.WaitAsync(context.CancellationToken);
        await SendIfChangedAsync();

        async Task SendIfChangedAsync()
        {
            var status = StatusOf(request);
            if (status != lastSent)
            {
                lastSent = status;
                await responseStream.WriteAsync(new HealthCheckResponse { Status = status });
            }
        }
    }

    private ServingStatus StatusOf(HealthCheckRequest request)
    {
        // The empty name stands for the whole server.
        if (request.Service is not ("" or CheckService.Name))
        {
            return ServingStatus.ServiceUnknown;
        }

        return readiness.IsReady ? ServingStatus.Serving : ServingStatus.NotServing;
    }
}

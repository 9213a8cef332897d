using Envoy.Service.Auth.V3;
using ExtAuthz.Checks;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Throttling;
using ExtAuthz.Reload;
using ExtAuthz.Telemetry;
using Google.Protobuf;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Tests.Checks;

/// <summary>The service, called in process.</summary>
public sealed class CheckServiceTests
{
    [Fact]
    public async Task CheckAsync_OpenRoute_IsAllowed()
    {
        var response = await CheckOpenRoute(logClock: TimeProvider.System);

        Assert.Equal(0, response.Status.Code);
        Assert.Equal("allowed", response.ReadMetadata().Fields["reason"].StringValue);
    }

    [Fact]
    public async Task CheckAsync_ExceptionAfterTheAllow_IsADenial()
    {
        var response = await CheckOpenRoute(logClock: new ClockThatFailsOnce());

        Assert.NotEqual(0, response.Status.Code);
        Assert.Equal(500, response.DeniedResponse.Status.Code);
        Assert.Equal("internal_error", response.ReadMetadata().Fields["reason"].StringValue);
    }

    private static async Task<CheckResponse> CheckOpenRoute(TimeProvider logClock)
    {
        var clock = TimeProvider.System;
        using var builder = new GatewayBuilder(clock, NullLogger.Instance, new LocalCounters(clock));
        using var logQueue = new LogQueue(Stream.Null);
        var loaded = ConfigLoader.Parse("routes: {GET /a: {authorizer: none}}", "a.yaml");
        var live = new LiveGateway(builder, loaded, new StaticEnvoyConfig(loaded.Config!), NullLogger.Instance);
        var service = new CheckService(live, new DecisionLog(LoggedDecisions.All, new JsonLog(logQueue, logClock)));
        var http = new AttributeContext.Types.HttpRequest { Method = ByteString.CopyFromUtf8("GET"), Path = ByteString.CopyFromUtf8("/a") };
        var check = new CheckRequest { Attributes = new() { Request = new() { Http = http } } };

        return await service.CheckAsync(check, new CheckCaller(TimeSpan.FromSeconds(5), parentSpan: default, CancellationToken.None));
    }

    private sealed class ClockThatFailsOnce : TimeProvider
    {
        private bool _hasFailed;

        public override DateTimeOffset GetUtcNow()
        {
            if (_hasFailed)
            {
                return base.GetUtcNow();
            }

            _hasFailed = true;
            throw new InvalidOperationException();
        }
    }
}

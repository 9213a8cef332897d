using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace ExtAuthz.Tests.Harness;

/// <summary>A config, compiled as the service would, under a clock that only the test moves.</summary>
internal sealed class TestApi : IDisposable
{
    public static readonly DateTimeOffset Start = new(2024, 1, 2, 3, 4, 5, TimeSpan.Zero);

    public TestApi(string yaml)
        : this(Configs.Valid(yaml))
    {
    }

    public TestApi(LoadedConfig loaded)
        : this(loaded.Complete ?? throw new InvalidOperationException(string.Join('\n', loaded.Faults)))
    {
    }

    private TestApi(ApiConfig config)
    {
        Builder = new GatewayBuilder(Clock, NullLogger.Instance, new LocalCounters(Clock));
        Gateway = Builder.Build(config);
    }

    public FakeTimeProvider Clock { get; } = new(Start);

    public GatewayBuilder Builder { get; }

    public Gateway Gateway { get; private set; }

    /// <param name="line">Such as <c>GET /pets?x=1</c>.</param>
    /// <param name="headers">Each as <c>name: value</c>.</param>
    public static Request RequestOf(string line, params string[] headers)
    {
        var parts = line.Split(' ', 2);
        return Request.Describe(parts[0], parts[1], headers.Select(each => each.Split(": ", 2)).Select(pair => (pair[0], pair[1])));
    }

    public void Reload(string yaml) => Gateway = Builder.Build(Configs.Valid(yaml));

    public void Advance(double seconds) => Clock.Advance(TimeSpan.FromSeconds(seconds));

    /// <summary>For a check that has nothing to wait for, which must therefore complete at once.</summary>
    public Exchange Decide(Request request)
    {
        var pending = Gateway.DecideAsync(request);
        if (!pending.IsCompleted)
        {
            throw new InvalidOperationException("The check did not complete at once.");
        }

        return new Exchange(request, Sound(pending.Result));
    }

    public Exchange Decide(string line, params string[] headers) => Decide(RequestOf(line, headers));

    public async Task<Exchange> DecideAsync(Request request) =>
        new(request, Sound(await Gateway.DecideAsync(request).AsTask().WaitAsync(Wait.Limit)));

    public Task<Exchange> DecideAsync(string line, params string[] headers) => DecideAsync(RequestOf(line, headers));

    public void Dispose() => Builder.Dispose();

    // What holds of every decision, whatever the test is about.
    private static Decision Sound(Decision decision)
    {
        Assert.True(decision.Reason != Reason.InternalError, decision.Detail);
        Assert.Equal(decision.Reason == Reason.Allowed, decision.ReachesIntegration);
        Assert.Equal(decision.Reason == Reason.Allowed, string.IsNullOrEmpty(decision.Detail));
        return decision;
    }
}

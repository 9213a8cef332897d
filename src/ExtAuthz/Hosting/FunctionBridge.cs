using ExtAuthz.Bridge;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Reload;
using ExtAuthz.Telemetry;

namespace ExtAuthz.Hosting;

/// <summary>Keeps the bridge's listener open while a config, a ticket or a request needs it.</summary>
internal sealed partial class FunctionBridge : IFunctionBridge, IAsyncDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    // Envoy redeems a ticket at once. At shutdown, an older one is not worth the wait.
    private static readonly TimeSpan RedemptionTime = TimeSpan.FromSeconds(2);

    private readonly ListenAddress _address;
    private readonly BridgeHandler _handler;
    private readonly JsonLog _log;

    // Guards the fields below it.
    private readonly SemaphoreSlim _turn = new(1);
    private WebApplication? _listener;
    private bool _isUsed;
    private bool _isStopped;

    public FunctionBridge(ListenAddress address, IInvocationLog invocations, JsonLog log, TimeProvider clock)
    {
        _address = address;
        _log = log;
        Tickets = new TicketStore(clock);
        var memory = InvocationMemory.ForThisProcess();
        _handler = new BridgeHandler(Tickets, memory, invocations, clock);
        BridgeMetrics.Register(Tickets, memory);
    }

    public TicketStore Tickets { get; }

    // These two block, because a reload is synchronous and must know the outcome.
    public void OpenIfUsedBy(ApiConfig config)
    {
        if (config.HasFunctionBackends)
        {
            OpenAsync().GetAwaiter().GetResult();
        }
    }

    public void CloseUnlessUsedBy(ApiConfig config)
    {
        using var turn = TakeTurnAsync().GetAwaiter().GetResult();
        var wasUsed = _isUsed;
        _isUsed = config.HasFunctionBackends;
        if (wasUsed && !_isUsed)
        {
            _ = CloseWhenIdleAsync();
        }
    }

    /// <summary>Call it once no check can issue a ticket. It lets every request in flight finish.</summary>
    public async ValueTask DisposeAsync()
    {
        while (Tickets.HasTicketYoungerThan(RedemptionTime))
        {
            await Task.Delay(PollInterval);
        }

        using var turn = await TakeTurnAsync();
        _isStopped = true;
        await CloseAsync();
    }

    private async Task OpenAsync()
    {
        using var turn = await TakeTurnAsync();
        if (_listener is null && !_isStopped)
        {
            _listener = await BridgeListener.StartAsync(_address, _handler, _log);
            LogListening(_log, _address);
        }

        _isUsed = true;
    }

    private async Task CloseWhenIdleAsync()
    {
        // Idle twice in a row, because a request is briefly in neither count: as its check starts, and as its ticket is redeemed.
        var wasIdle = false;
        while (true)
        {
            await Task.Delay(PollInterval);
            using var turn = await TakeTurnAsync();
            if (_isUsed || _listener is null)
            {
                return;
            }

            var isIdle = Tickets.IsIdle && _handler.RequestsInFlight == 0;
            if (wasIdle && isIdle)
            {
                await CloseAsync();
                LogClosed(_log);
                return;
            }

            wasIdle = isIdle;
        }
    }

    private async Task CloseAsync()
    {
        await using var listener = _listener;
        _listener = null;
        if (listener is not null)
        {
            await GracefulShutdown.StopAsync([listener], () => _handler.RequestsInFlight > 0);
        }
    }

    private async Task<Turn> TakeTurnAsync()
    {
        await _turn.WaitAsync();
        return new Turn(_turn);
    }

    [LoggerMessage(EventName = "bridge_listening", Level = LogLevel.Information, Message = "The function bridge is on {Functions}")]
    private static partial void LogListening(ILogger log, ListenAddress functions);

    [LoggerMessage(EventName = "bridge_closed", Level = LogLevel.Information, Message = "Closed the function bridge, which no config uses")]
    private static partial void LogClosed(ILogger log);

    private readonly struct Turn(SemaphoreSlim semaphore) : IDisposable
    {
        public void Dispose() => semaphore.Release();
    }
}

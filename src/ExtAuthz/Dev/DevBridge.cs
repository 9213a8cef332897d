using System.Net;
using ExtAuthz.Bridge;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Invocations;
using ExtAuthz.EnvoyConfig;
using ExtAuthz.Hosting;
using ExtAuthz.Reload;

namespace ExtAuthz.Dev;

/// <summary>The function bridge of <c>dev</c>, on a free port. It is always open, because the proxy learns its address only once.</summary>
internal sealed class DevBridge(WebApplication listener, HostAndPort address, TicketStore tickets) : IFunctionBridge, IAsyncDisposable
{
    public HostAndPort Address => address;

    public TicketStore Tickets => tickets;

    public static async Task<DevBridge> StartAsync(DevLog log, TimeProvider clock)
    {
        var tickets = new TicketStore(clock);
        var handler = new BridgeHandler(tickets, InvocationMemory.ForThisProcess(), log, clock);
        var address = new ListenAddress(new IPEndPoint(IPAddress.Loopback, 0));
        var listener = await BridgeListener.StartAsync(address, handler, log.ForFramework);
        return new DevBridge(listener, HostAndPort.Parse(address.ToString())!, tickets);
    }

    public void OpenIfUsedBy(ApiConfig config)
    {
    }

    public void CloseUnlessUsedBy(ApiConfig config)
    {
    }

    public async ValueTask DisposeAsync()
    {
        await listener.StopAsync(DevServer.MaxDrainTime);
        await listener.DisposeAsync();
    }
}

using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Terminal;

namespace ExtAuthz.Reload;

/// <summary>The function bridge, as checks and reloads see it. Its tickets outlive any one config.</summary>
internal interface IFunctionBridge
{
    TicketStore Tickets { get; }

    /// <summary>Starts to listen if this config has a function backend. Call it before the config can allow a request.</summary>
    /// <exception cref="UsageException">The address cannot be used.</exception>
    void OpenIfUsedBy(ApiConfig config);

    /// <summary>If the config in force has no function backend, stops listening once earlier configs' requests have ended.</summary>
    void CloseUnlessUsedBy(ApiConfig config);
}

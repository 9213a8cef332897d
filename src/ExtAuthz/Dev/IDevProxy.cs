using ExtAuthz.Reload;

namespace ExtAuthz.Dev;

/// <summary>What takes the clients' requests in <c>dev</c>: Envoy, or the stand-in for it.</summary>
internal interface IDevProxy : IDisposable
{
    string Name { get; }

    /// <summary>The proxy's side of a reload.</summary>
    IEnvoyConfig Config { get; }

    /// <summary>Serves requests until <paramref name="stopped"/> completes. Calls <paramref name="onReady"/> once it listens.</summary>
    Task RunAsync(LiveGateway live, Action onReady, Task stopped);
}

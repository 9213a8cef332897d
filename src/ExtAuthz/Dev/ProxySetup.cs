using System.Net;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.Dev;

/// <summary>What either proxy makes of a config, given the flags of <c>dev</c>.</summary>
/// <param name="Port">Where clients connect.</param>
/// <param name="Echo">The address of the echo backend. Null without <c>--echo</c>.</param>
/// <param name="Bridge">The address of the function bridge.</param>
internal sealed record ProxySetup(int Port, HostAndPort? Echo, HostAndPort Bridge)
{
    public EnvoySettings SettingsOf(ApiConfig config)
    {
        var settings = EnvoySettings.From(config);
        return Echo is null ? settings : EchoBackend.TakeOver(settings, Echo);
    }

    // Without an admin port, two gateways can run at once.
    public EnvoyOptions OptionsFor(Address check) => new(IPAddress.Loopback, Port, check, Bridge) { HasAdmin = false };

    /// <summary>An error for each integration whose requests would come back to the proxy.</summary>
    public List<Diagnostic> FindLoops(ApiConfig config)
    {
        var listener = OptionsFor(check: Bridge);
        var looping = config.HttpIntegrations.Where(each => Echo is null && listener.IsEnvoyItself(Backend.From(each).Address));
        return
        [
            .. looping.Select(integration => new Diagnostic(
                integration.Position,
                $"integration {SafeText.Quote(integration.Name)} is at port {Port}, where `dev` itself listens",
                "move it, or choose another --port")),
        ];
    }
}

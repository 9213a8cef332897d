using Envoy.Service.Auth.V3;
using ExtAuthz.Checks;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.StandIn;

/// <summary>Envoy's routes: the metadata of an allow names the backend.</summary>
internal static class BackendChoice
{
    private const string FunctionBridge = LambdaIntegration.BridgeBackendId;

    /// <param name="allow">The service's answer.</param>
    /// <param name="settings">The backends that are known.</param>
    /// <param name="functionBridge">Where function backends are served, or null.</param>
    /// <exception cref="LocalReplyException">There is no such backend.</exception>
    public static Backend Choose(CheckResponse allow, EnvoySettings settings, HostAndPort? functionBridge)
    {
        // Envoy routes again only after a header edit. Without one, the request stays on the last route.
        var isRoutedAgain = allow.OkResponse is { } edits && edits.Headers.Count + edits.HeadersToRemove.Count > 0;
        var metadata = isRoutedAgain ? allow.ReadMetadata().Fields : null;
        var id = metadata?.GetValueOrDefault("backend")?.StringValue;
        var name = metadata?.GetValueOrDefault("integration")?.StringValue;
        if (id == FunctionBridge && functionBridge is not null)
        {
            return BridgeAt(functionBridge);
        }

        // The id holds the address, so that a reload cannot send a request to another one than it was authorized for.
        if (id is not null)
        {
            return settings.Backends.FirstOrDefault(backend => backend.Id == id) ?? throw Unknown(id);
        }

        if (name is not null)
        {
            return settings.Backends.FirstOrDefault(backend => backend.Name == name) ?? throw Unknown(name);
        }

        return settings.Backends.FirstOrDefault(backend => backend.Name == settings.DefaultBackend)
            ?? throw new LocalReplyException(404, "the route has no integration; add one, or pass --echo");
    }

    private static LocalReplyException Unknown(string backend) => new(503, $"the proxy does not know {SafeText.Quote(backend)}");

    // The bridge keeps its own time limits.
    private static Backend BridgeAt(HostAndPort address) => new()
    {
        Name = FunctionBridge,
        Id = FunctionBridge,
        Address = address,
        TlsRoots = null,
        Protocol = BackendProtocol.Http1,
        Timeout = TimeSpan.Zero,
        IdleTimeout = TimeSpan.FromMinutes(10),
    };
}

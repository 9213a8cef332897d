using ExtAuthz.Core.Configuration;

namespace ExtAuthz.EnvoyConfig;

/// <summary>The part of Envoy's config that comes from <c>extauthz.yaml</c>. A live config reloads it, and a static one does not.</summary>
/// <param name="Backends">In the file's order.</param>
/// <param name="CheckTimeout">How long Envoy waits for the service.</param>
/// <param name="MaxBodyBytes">The largest body that Envoy sends with a check. Null when it sends none.</param>
/// <param name="RemovesCorsHeaders">True when the service writes the CORS headers, so a backend's own must not pass.</param>
internal sealed record EnvoySettings(IReadOnlyList<Backend> Backends, TimeSpan CheckTimeout, int? MaxBodyBytes, bool RemovesCorsHeaders)
{
    // A static config does not reload, so it always leaves time for a JWT authorizer that a reload adds.
    private static readonly TimeSpan ShortestWait = TimeSpan.FromSeconds(5);

    // The service gives up first, so that the client gets its answer and the log a reason.
    private static readonly TimeSpan Margin = TimeSpan.FromSeconds(1);

    /// <summary>The name of the backend that a static config's last route leads to.</summary>
    public string? DefaultBackend { get; init; }

    public static EnvoySettings From(ApiConfig config)
    {
        var backends = config.HttpIntegrations.Select(Backend.From).ToList();
        var longestWait = config.Authorizers.Select(authorizer => authorizer.LongestWait).Append(ShortestWait).Max();
        return new EnvoySettings(backends, CheckTimeoutFor(longestWait), config.MaxBodyBytes, config.Api.Cors is not null)
        {
            DefaultBackend = config.DefaultIntegration?.Name,
        };
    }

    public static TimeSpan CheckTimeoutFor(TimeSpan authorizerWait) => authorizerWait + Margin;

    /// <summary>Settings under which Envoy can serve all these configs at once. For a backend that several have, the newest wins.</summary>
    public static EnvoySettings Combine(IReadOnlyList<EnvoySettings> oldestFirst)
    {
        var backends = oldestFirst.Reverse().SelectMany(settings => settings.Backends).DistinctBy(backend => backend.Id).ToList();
        return new EnvoySettings(
            backends,
            oldestFirst.Max(settings => settings.CheckTimeout),
            oldestFirst.Max(settings => settings.MaxBodyBytes),
            oldestFirst.Any(settings => settings.RemovesCorsHeaders));
    }
}

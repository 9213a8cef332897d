using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.Reload;

/// <summary>What Envoy was told at start. It does not reload with the service, so a new config must still fit.</summary>
internal sealed class EnvoyContract(ApiConfig first)
{
    private const string Restart = "write Envoy's config anew, and restart both Envoy and extauthz";

    private readonly Dictionary<string, Integration> _integrations = first.Integrations.ToDictionary(integration => integration.Name);
    private readonly string? _default = first.DefaultIntegration?.Name;
    private readonly TimeSpan _longestWait = CheckFilter.LongestWait(first);

    public int MaxBodyBytes { get; } = first.MaxBodyBytes ?? 0;

    /// <summary>Errors for what would be unsafe, and warnings for what merely will not work yet.</summary>
    public IEnumerable<Diagnostic> Breaches(ApiConfig next)
    {
        foreach (var integration in next.Integrations)
        {
            var name = SafeText.Quote(integration.Name);
            if (!_integrations.TryGetValue(integration.Name, out var known))
            {
                yield return Warning(integration.Position, $"Envoy does not know the integration {name}, so its routes get 503");
            }
            else if (known.Address != integration.Address)
            {
                yield return Error(integration.Position, $"the address of the integration {name} changed, but Envoy keeps the old one");
            }
            else if ((known.Timeout, known.CaFile) != (integration.Timeout, integration.CaFile))
            {
                yield return Warning(integration.Position, $"Envoy keeps the old timeout and caFile of {name}");
            }
        }

        if (next.DefaultIntegration?.Name != _default)
        {
            var route = next.Routes.FirstOrDefault(route => route.Key == RouteKey.Default) ?? next.Routes[0];
            yield return Error(route.Position, "the integration of `$default` changed, but Envoy keeps the old one");
        }

        foreach (var authorizer in next.Authorizers)
        {
            // A body that Envoy does not send could be swapped under a good signature.
            if (authorizer.MaxBodyBytes > MaxBodyBytes)
            {
                yield return Error(authorizer.Position, $"{SafeText.Quote(authorizer.Name)} needs more of a request's body than Envoy sends");
            }
            else if (authorizer.LongestWait > _longestWait && _integrations.Count > 0)
            {
                yield return Warning(authorizer.Position, $"{SafeText.Quote(authorizer.Name)} may take longer than Envoy waits");
            }
        }
    }

    private static Diagnostic Error(Position position, string what) => new(position, what, Restart);

    private static Diagnostic Warning(Position position, string what) => new(position, what, Restart, IsWarning: true);
}

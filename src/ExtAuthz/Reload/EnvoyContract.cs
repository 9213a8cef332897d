using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.Reload;

/// <summary>The settings that Envoy got at start. Envoy does not reload with the service, so a new config must stay compatible.</summary>
internal sealed class EnvoyContract(ApiConfig initial)
{
    private const string RestartFix = "regenerate Envoy's config, and restart both Envoy and extauthz";

    private readonly Dictionary<string, Integration> _integrations = initial.Integrations.ToDictionary(integration => integration.Name);
    private readonly string? _defaultIntegration = initial.DefaultIntegration?.Name;
    private readonly TimeSpan _longestWait = CheckFilter.LongestWait(initial);

    public int MaxBodyBytes { get; } = initial.MaxBodyBytes ?? 0;

    /// <summary>Errors for changes that would be unsafe, and warnings for those that need a restart to take effect.</summary>
    public IEnumerable<Diagnostic> FindConflicts(ApiConfig next) =>
        [.. CheckIntegrations(next), .. CheckDefaultIntegration(next), .. CheckAuthorizers(next)];

    private static Diagnostic Error(Position position, string what) => new(position, what, RestartFix);

    private static Diagnostic Warning(Position position, string what) => Diagnostic.Warning(position, what, RestartFix);

    private IEnumerable<Diagnostic> CheckIntegrations(ApiConfig next)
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
            else if (known.Timeout != integration.Timeout || known.CaFile != integration.CaFile)
            {
                yield return Warning(integration.Position, $"Envoy keeps the old timeout and caFile of {name}");
            }
        }
    }

    private IEnumerable<Diagnostic> CheckDefaultIntegration(ApiConfig next)
    {
        if (next.DefaultIntegration?.Name != _defaultIntegration)
        {
            var route = next.Routes.FirstOrDefault(route => route.Key == RouteKey.Default) ?? next.Routes[0];
            yield return Error(route.Position, "the integration of `$default` changed, but Envoy keeps the old one");
        }
    }

    private IEnumerable<Diagnostic> CheckAuthorizers(ApiConfig next)
    {
        foreach (var authorizer in next.Authorizers)
        {
            var name = SafeText.Quote(authorizer.Name);

            // If Envoy does not send the whole body, an attacker could replace it and keep the signature.
            if (authorizer.MaxBodyBytes > MaxBodyBytes)
            {
                yield return Error(authorizer.Position, $"{name} needs more of a request's body than Envoy sends");
            }
            else if (authorizer.LongestWait > _longestWait && _integrations.Count > 0)
            {
                yield return Warning(authorizer.Position, $"{name} may take longer than Envoy waits");
            }
        }
    }
}

using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Paths;
using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.Reload;

/// <summary>An Envoy that keeps the settings that it got at start, so every later config must stay compatible with them.</summary>
internal sealed class StaticEnvoyConfig : IEnvoyConfig
{
    private const string RestartFix = "regenerate Envoy's config, and restart both Envoy and extauthz";

    private readonly EnvoySettings _settings;
    private readonly Dictionary<string, Backend> _backends;

    public StaticEnvoyConfig(ApiConfig initial)
    {
        _settings = EnvoySettings.From(initial);
        IsWrittenByUs = initial.Integrations.Count > 0;
        _backends = _settings.Backends.ToDictionary(backend => backend.Name);
    }

    public int MaxBodyBytes => _settings.MaxBodyBytes ?? 0;

    public Task FirstLoad => Task.CompletedTask;

    // Without integrations, Envoy's config comes from a mesh or a gateway, and its settings are unknown.
    private bool IsWrittenByUs { get; }

    public IEnumerable<Diagnostic> FindConflicts(LoadedConfig next)
    {
        var config = next.Config!;
        return
        [
            .. config.HttpIntegrations.SelectMany(CheckIntegration),
            .. CheckFunctionBackends(config),
            .. CheckDefaultIntegration(config),
            .. CheckAuthorizers(config),
            .. CheckCors(next),
        ];
    }

    public void SwapWhenReady(ApiConfig next, Func<bool> trySwap) => trySwap();

    public void Dispose()
    {
    }

    private static Diagnostic Error(Position position, string what) => new(position, what, RestartFix);

    private static Diagnostic Warning(Position position, string what) => Diagnostic.Warning(position, what, RestartFix);

    private static IEnumerable<string> ChangedKeys(Backend before, Backend after)
    {
        if (before.Timeout != after.Timeout)
        {
            yield return "timeout";
        }

        if (before.IdleTimeout != after.IdleTimeout)
        {
            yield return "idleTimeout";
        }

        if (before.Protocol != after.Protocol)
        {
            yield return "protocol";
        }

        if (before.TlsRoots != after.TlsRoots)
        {
            yield return "caFile";
        }
    }

    private IEnumerable<Diagnostic> CheckIntegration(HttpIntegration integration)
    {
        var name = SafeText.Quote(integration.Name);
        var next = Backend.From(integration);
        if (!_backends.TryGetValue(integration.Name, out var known))
        {
            yield return Warning(integration.Position, $"Envoy does not know the integration {name}, so its routes get 503");
        }
        else if (known.Id != next.Id)
        {
            yield return Error(integration.Position, $"the address of the integration {name} changed, but Envoy keeps the old one");
        }
        else if (known != next)
        {
            yield return Warning(integration.Position, $"Envoy keeps the old {string.Join(" and ", ChangedKeys(known, next))} of {name}");
        }
    }

    // Our own Envoy config always has the route to the bridge. Any other would send the request to its usual backend.
    private IEnumerable<Diagnostic> CheckFunctionBackends(ApiConfig next) => next.Integrations
        .Where(integration => integration is LambdaIntegration && !IsWrittenByUs)
        .Select(function => Warning(function.Position, $"Envoy may have no route to the bridge for {SafeText.Quote(function.Name)}"));

    private IEnumerable<Diagnostic> CheckDefaultIntegration(ApiConfig next)
    {
        if (next.DefaultIntegration?.Name != _settings.DefaultBackend)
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
            else if (IsWrittenByUs && EnvoySettings.CheckTimeoutFor(authorizer.LongestWait) > _settings.CheckTimeout)
            {
                yield return Warning(authorizer.Position, $"{name} may take longer than Envoy waits");
            }
        }
    }

    private IEnumerable<Diagnostic> CheckCors(LoadedConfig next)
    {
        var hasCors = next.Config!.Api.Cors is not null;
        if (!IsWrittenByUs || hasCors == _settings.RemovesCorsHeaders)
        {
            yield break;
        }

        var position = (next.Root.Find("api", "cors") ?? next.Root!).Position;
        yield return hasCors
            ? Warning(position, "`api.cors` is new, but Envoy still passes on the backends' own CORS headers")
            : Warning(position, "`api.cors` is gone, but Envoy still removes the backends' own CORS headers");
    }
}

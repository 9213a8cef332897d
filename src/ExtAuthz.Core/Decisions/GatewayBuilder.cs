using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Jwt;
using ExtAuthz.Core.Authorizers.Keys;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging;

namespace ExtAuthz.Core.Decisions;

/// <summary>
/// Compiles one config after another. Keys, caches and counters are looked up by their settings, so they pass on to the next
/// gateway exactly when those did not change. Only one <see cref="Build"/> may run at a time.
/// </summary>
internal sealed class GatewayBuilder(TimeProvider clock, ILogger log, LocalCounters local, ICounters? shared = null) : IDisposable
{
    private Dictionary<string, IKeySource> _keys = [];
    private Dictionary<string, IAuthorizer> _authorizers = [];

    public bool Shadow { get; init; }

    /// <summary>The keys of the last gateway.</summary>
    public IReadOnlyList<(string Authorizer, string Issuer, IKeySource Source)> Keys { get; private set; } = [];

    /// <summary>Starts the first fetch of every new issuer, and ends when all have ended, well or badly.</summary>
    public Task FetchKeysAsync() => Task.WhenAll(Keys.Select(keys => keys.Source.FirstFetch));

    /// <param name="config">Must be complete.</param>
    public Gateway Build(ApiConfig config)
    {
        Dictionary<string, IKeySource> sources = [];
        List<(string Authorizer, string Issuer, IKeySource Source)> keys =
        [
            .. from token in config.Authorizers.OfType<TokenConfig>()
               from issuer in token.Issuers
               select (token.Name, issuer.Name, KeysOf(issuer, sources)),
        ];
        var authorizers = config.Authorizers.ToDictionary(
            each => each.Fingerprint,
            each => _authorizers.GetValueOrDefault(each.Fingerprint) ?? each switch
            {
                TokenConfig token =>
                    new TokenAuthorizer(token, token.Issuers.ToDictionary(issuer => issuer.Name, issuer => KeysOf(issuer, sources)), clock),
                LambdaConfig function => new LambdaAuthorizer(function, clock),
                _ => (IAuthorizer)new IamAuthorizer((IamConfig)each),
            });
        var gateway = new Gateway(config, each => authorizers[each.Fingerprint], shared ?? local, local, clock) { Shadow = Shadow };

        Stop(_keys.Values.Except(sources.Values));
        local.Retain(gateway.Limits.All);
        (_keys, _authorizers, Keys) = (sources, authorizers, keys);
        return gateway;
    }

    public void Dispose() => Stop(_keys.Values);

    private static void Stop(IEnumerable<IKeySource> sources) => sources.OfType<IDisposable>().ToList().ForEach(source => source.Dispose());

    // Issuers and authorizers that name one place share its keys, and its limit on refetches.
    private IKeySource KeysOf(IssuerConfig issuer, Dictionary<string, IKeySource> sources)
    {
        var location = issuer.Keys ?? throw new InvalidOperationException("The config is not complete.");
        if (!sources.TryGetValue(location.Fingerprint, out var source))
        {
            sources[location.Fingerprint] = source = _keys.GetValueOrDefault(location.Fingerprint)
                ?? (location is KeyFile file ? new FixedKeys(file.Keys) : new FetchedKeys(issuer.Name, (KeyUrl)location, clock, log));
        }

        return source;
    }
}

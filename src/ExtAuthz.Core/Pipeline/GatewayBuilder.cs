using ExtAuthz.Core.Authorizers;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Integrations;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.Keys;
using ExtAuthz.Core.Throttling;
using Microsoft.Extensions.Logging;

namespace ExtAuthz.Core.Pipeline;

/// <summary>
/// Compiles one config after another. Keys and caches are looked up by their settings, so they pass on to the next
/// gateway exactly when those did not change. All gateways share the counters. Only one <see cref="Build"/> may run at a time.
/// </summary>
internal sealed class GatewayBuilder(TimeProvider clock, ILogger log, LocalCounters local, ICounters? shared = null) : IDisposable
{
    private readonly KeyStore _keyStore = new(clock, log);
    private readonly FunctionLimits _functionLimits = new(clock);
    private Dictionary<string, IAuthorizer> _authorizersByFingerprint = [];
    private FunctionBackends? _functionBackends;

    /// <summary>Forward what would be denied.</summary>
    public bool Shadow { get; init; }

    /// <summary>Verifies the tokens of <c>extauthz token</c>. Without it they are denied. <c>serve</c> must never set it.</summary>
    public IKeySource? DevKeys { get; init; }

    /// <summary>Calls an issuer only once a token needs its keys, so that <c>dev</c> works offline.</summary>
    public bool FetchesKeysOnDemand { get; init; }

    /// <summary>The keys of the last gateway.</summary>
    public IReadOnlyList<(string Authorizer, string Issuer, IKeySource Source)> Keys { get; private set; } = [];

    /// <summary>Starts the first fetch of every new issuer, and ends when each has succeeded or failed.</summary>
    public Task FetchKeysAsync() => FetchesKeysOnDemand ? Task.CompletedTask : Task.WhenAll(Keys.Select(keys => keys.Source.FirstFetch));

    /// <param name="config">Must be complete.</param>
    public Gateway Build(ApiConfig config)
    {
        var services = new AuthorizerServices(clock, _keyStore.GetOrCreate, _functionLimits) { DevKeys = DevKeys };
        var authorizers = config.Authorizers.ToDictionary(
            authorizer => authorizer.Fingerprint,
            authorizer => _authorizersByFingerprint.GetValueOrDefault(authorizer.Fingerprint) ?? authorizer.CreateAuthorizer(services));
        var functions = new FunctionBackends(config.Integrations.OfType<LambdaIntegration>(), _functionLimits, clock, _functionBackends);
        var gateway = new Gateway(config, each => authorizers[each.Fingerprint], shared ?? local, local, clock, Shadow, functions);

        _functionBackends = functions;
        _authorizersByFingerprint = authorizers;
        Keys = KeysOf(config);
        _keyStore.Retain(Keys.Select(keys => keys.Source));
        _functionLimits.RemoveUnused();
        return gateway;
    }

    public void Dispose() => _keyStore.Dispose();

    private List<(string Authorizer, string Issuer, IKeySource Source)> KeysOf(ApiConfig config) =>
    [
        .. from authorizer in config.Authorizers
           from keys in authorizer.IssuerKeys
           select (authorizer.Name, keys.Issuer, _keyStore.GetOrCreate(keys)),
    ];
}

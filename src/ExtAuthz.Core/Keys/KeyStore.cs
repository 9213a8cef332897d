using Microsoft.Extensions.Logging;

namespace ExtAuthz.Core.Keys;

/// <summary>
/// The key sources of the config in force. Issuers that name one location share its keys and its limit on refetches,
/// and a reload keeps the sources whose location did not change.
/// </summary>
internal sealed class KeyStore(TimeProvider clock, ILogger log) : IDisposable
{
    private readonly Dictionary<string, IKeySource> _sources = [];

    public IKeySource GetOrCreate(IssuerKeys keys)
    {
        if (!_sources.TryGetValue(keys.Location.Fingerprint, out var source))
        {
            source = Create(keys);
            _sources[keys.Location.Fingerprint] = source;
        }

        return source;
    }

    /// <summary>Stops and forgets every other source. Checks in flight keep the keys that they hold.</summary>
    public void Retain(IEnumerable<IKeySource> inUse)
    {
        var kept = inUse.ToHashSet();
        foreach (var (fingerprint, source) in _sources.Where(pair => !kept.Contains(pair.Value)).ToList())
        {
            _sources.Remove(fingerprint);
            (source as IDisposable)?.Dispose();
        }
    }

    public void Dispose() => Retain([]);

    private IKeySource Create(IssuerKeys keys) =>
        keys.Location is KeyFile file ? new FixedKeys(file.Keys) : new FetchedKeys(keys.Issuer, (KeyUrl)keys.Location, clock, log);
}

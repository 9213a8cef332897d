using Microsoft.Extensions.Logging;

namespace ExtAuthz.Core.Keys;

/// <summary>
/// The key sources of the current config. Issuers with the same location share its keys and its rate limit.
/// A reload keeps the sources whose location did not change.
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

    /// <summary>Stops and removes every other source. Checks in flight keep their keys.</summary>
    public void Retain(IEnumerable<IKeySource> inUse)
    {
        var kept = inUse.ToHashSet();
        var unused = _sources.Where(pair => !kept.Contains(pair.Value)).ToList();
        foreach (var (fingerprint, source) in unused)
        {
            _sources.Remove(fingerprint);
            (source as IDisposable)?.Dispose();
        }
    }

    public void Dispose() => Retain([]);

    private IKeySource Create(IssuerKeys keys)
    {
        if (keys.Location is KeyFile file)
        {
            return new FixedKeys(file.Keys);
        }

        return new FetchedKeys(keys.Issuer, (KeyUrl)keys.Location, clock, log);
    }
}

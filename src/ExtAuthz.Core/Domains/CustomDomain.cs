using ExtAuthz.Core.Apis;

namespace ExtAuthz.Core.Domains;

/// <summary>One host's base paths.</summary>
internal sealed class CustomDomain(string host, IReadOnlyList<BasePathMapping> mappings)
{
    private readonly Dictionary<string, BasePathMapping> _byBasePath = mappings.ToDictionary(mapping => mapping.BasePath);
    private readonly int _maxSegments = mappings.Max(mapping => mapping.BasePath.Count(character => character == '/'));

    public string Host => host;

    public IEnumerable<string> BasePaths => mappings.Select(mapping => mapping.BasePath.Length == 0 ? "/" : mapping.BasePath);

    /// <summary>The mapping with the longest base path, by whole segments, and the rest of the path.</summary>
    public (BasePathMapping Mapping, string RestOfPath)? Match(string path)
    {
        (BasePathMapping, string)? longest = _byBasePath.TryGetValue("", out var root) ? (root, path) : null;
        var basePath = "";
        var segments = 0;
        foreach (var range in path.AsSpan().Split('/'))
        {
            // A signature for `/a/b/c` is also valid for `/a//b/c`, so that must not fall to another stage.
            var segment = path[range];
            if (segment.Length == 0)
            {
                continue;
            }

            segments++;
            if (segments > _maxSegments)
            {
                break;
            }

            basePath += "/" + segment;
            if (_byBasePath.TryGetValue(basePath, out var mapping))
            {
                longest = (mapping, path[range.End..]);
            }
        }

        return longest;
    }
}

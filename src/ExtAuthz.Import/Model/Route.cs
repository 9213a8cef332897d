using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Security;

namespace ExtAuthz.Import.Model;

internal sealed class Route(string key, Position position, Access access)
{
    public string Key => key;

    public Position Position => position;

    public Access Access => access;

    public string Method => key.StartsWith('$') ? "ANY" : key[..key.IndexOf(' ')];

    /// <summary>Null for <c>$default</c> and <c>$connect</c>.</summary>
    public string? Path => key.StartsWith('$') ? null : key[(key.IndexOf(' ') + 1)..];

    /// <summary>The request's own path, as a route's <c>path</c> would write it.</summary>
    public string? OwnPath => Path?.Replace("+}", "}");

    /// <summary>Null until the end when the file names no integration.</summary>
    public Backend? Backend { get; set; }

    /// <summary>Null when the backend gets the request's path.</summary>
    public string? BackendPath { get; set; }

    public OrderedDictionary<string, Yaml> Headers { get; } = [];
}

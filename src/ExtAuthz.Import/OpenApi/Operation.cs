using ExtAuthz.Import.Backends;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.OpenApi;

/// <summary>A scheme that an operation asks for, by name. <paramref name="At"/> is where it says so.</summary>
internal sealed record Requirement(string Scheme, List<string> Scopes, Element At);

/// <summary>A route while SAM may still add to it.</summary>
internal sealed class Operation(string key, Element at)
{
    public string Key => key;

    public Element At => at;

    public Integration? Integration { get; set; }

    public List<Requirement> Security { get; } = [];

    /// <summary>Whether it has a <c>security</c> of its own, even an empty one, so that the document's does not apply.</summary>
    public bool StatesSecurity { get; set; }

    public bool NeedsKey { get; set; }
}

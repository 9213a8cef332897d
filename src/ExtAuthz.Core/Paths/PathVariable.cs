namespace ExtAuthz.Core.Paths;

/// <summary>A variable of a route key. <paramref name="Index"/> is that of its segment.</summary>
internal sealed record PathVariable(string Name, int Index, bool IsGreedy);

namespace ExtAuthz.Core.Apis;

/// <summary>One stage's variables, for settings that are read before the stages are. A value is null if it is not known.</summary>
internal sealed record StageVariables(string Stage, IReadOnlyDictionary<string, string?> Values);

namespace ExtAuthz.Core.Outbound;

/// <summary>A <see cref="MemoryBudget"/> has no room. The message is for the operator.</summary>
internal sealed class MemoryExhaustedException(string message) : Exception(message);

namespace ExtAuthz.Core.Throttling;

/// <summary>A quota's count as Redis returned it.</summary>
/// <param name="Epoch">A random id that the count gets when Redis creates it. A new one shows that Redis lost the old count.</param>
/// <param name="Total">The requests that all replicas admitted.</param>
/// <param name="ByThisReplica">The part of the total that this process admitted.</param>
internal readonly record struct SharedCount(long Epoch, long Total, long ByThisReplica);

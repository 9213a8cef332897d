namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>These run alone: a Redis that other tests keep off the processor for 50 ms is rightly taken for down.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class WithRedis;

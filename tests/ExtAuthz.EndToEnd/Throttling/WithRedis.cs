namespace ExtAuthz.EndToEnd.Throttling;

/// <summary>For tests with a short <c>maxSilence</c>. They run alone, so that other tests cannot delay Redis into a timeout.</summary>
[CollectionDefinition(DisableParallelization = true)]
public sealed class WithRedis;

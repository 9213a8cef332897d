namespace ExtAuthz.Benchmarks;

/// <summary>Something that makes the figures worthless: a wrong answer, a lost connection, a failed build.</summary>
internal sealed class BenchmarkException(string message) : Exception(message);

namespace ExtAuthz.Benchmarks.Speed;

internal sealed record SpeedOptions(string[] Cases, int Rounds, TimeSpan Duration, int Rate, int DistinctTokens, bool Profile);

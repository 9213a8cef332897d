using ExtAuthz.Benchmarks.Load;

namespace ExtAuthz.Benchmarks.Growth;

/// <summary>A config in which two parts grow together, so that a cost of their product would show.</summary>
/// <param name="Name">For the report, with n for the size.</param>
/// <param name="Config">The file's text at a size.</param>
/// <param name="Check">A check that the config must answer rightly at a size. Null for a file with errors, which is only validated.</param>
internal sealed record Shape(string Name, Func<int, string> Config, Func<int, Check>? Check);

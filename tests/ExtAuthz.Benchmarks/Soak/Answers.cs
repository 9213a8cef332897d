using Envoy.Service.Auth.V3;

namespace ExtAuthz.Benchmarks.Soak;

internal static class Answers
{
    /// <summary>The value that an allow sets for the backend.</summary>
    public static string Header(this CheckResponse answer, string name) =>
        answer.OkResponse.Headers.SingleOrDefault(option => option.Header.Key == name)?.Header.Value
        ?? throw new BenchmarkException($"wrong answer: expected the header {name}, got {answer}");
}

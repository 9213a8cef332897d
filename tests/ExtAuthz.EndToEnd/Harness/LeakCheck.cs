using System.Collections.Concurrent;

[assembly: AssemblyFixture(typeof(LeakCheck))]

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>Fails the run if any service, in any test, put a secret in a log line, a span or a metric.</summary>
public sealed class LeakCheck : IDisposable
{
    private static readonly ConcurrentQueue<string> Leaks = new();

    /// <summary>Fails the test that owns the service too. For a shared fixture, <c>dotnet test -v normal</c> shows the find.</summary>
    public static void Report(IReadOnlyList<string> leaks)
    {
        foreach (var leak in leaks)
        {
            Leaks.Enqueue(leak);
        }

        AssertNone(leaks);
    }

    public void Dispose() => AssertNone(Leaks);

    private static void AssertNone(IReadOnlyCollection<string> leaks) =>
        Assert.True(leaks.Count == 0, $"A token, key or query string was shown:\n{string.Join('\n', leaks)}");
}

using CsCheck;

namespace ExtAuthz.Testing;

/// <summary>Property tests that try the same cases on every run. CsCheck's own seed fixes only the first case.</summary>
internal static class Seeded
{
    /// <summary>Checks the property on each case, and shrinks the first case that fails.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T> property)
    {
        var random = NewRandom();
        for (var i = 0; i < count; i++)
        {
            var seed = random.ToString();
            var value = cases.Generate(random, null, out _);
            try
            {
                property(value);
            }
            catch (Exception)
            {
                cases.Sample(property, seed: seed, iter: 2000, threads: 1);
                throw;
            }
        }
    }

    /// <summary>The cases as a list, for a test that has to await each one.</summary>
    public static List<T> Draw<T>(this Gen<T> cases, int count)
    {
        var random = NewRandom();
        return [.. Enumerable.Range(0, count).Select(index => cases.Generate(random, null, out _))];
    }

    private static PCG NewRandom() => new(stream: 1, seed: 20240102);
}

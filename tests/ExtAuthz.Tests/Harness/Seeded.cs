using CsCheck;

namespace ExtAuthz.Tests.Harness;

internal static class Seeded
{
    /// <summary>Tries the same cases on every run. CsCheck's own seed fixes only the first, so here it only shrinks a failure.</summary>
    public static void ForAll<T>(this Gen<T> cases, int count, Action<T> property)
    {
        var random = new PCG(stream: 1, seed: 20240102);
        for (var i = 0; i < count; i++)
        {
            var seed = random.ToString();
            var value = cases.Generate(random, null, out _);
            try
            {
                property(value);
            }
            catch (Xunit.Sdk.XunitException)
            {
                cases.Sample(property, seed: seed, iter: 2000, threads: 1);
                throw;
            }
        }
    }
}

using System.Diagnostics;

namespace ExtAuthz.Demo.Hosting;

/// <summary>Polling with a timeout. The timeout is long, so that only a hang reaches it, even on a busy machine.</summary>
internal static class Wait
{
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(2);

    public static Task Until(Func<bool> condition, string what) => Until(() => Task.FromResult(condition()), what);

    public static async Task Until(Func<Task<bool>> condition, string what)
    {
        var clock = Stopwatch.StartNew();
        for (var pause = 5; !await condition(); pause = Math.Min(pause * 2, 100))
        {
            if (clock.Elapsed > Limit)
            {
                throw new TimeoutException($"Waited {Limit.TotalSeconds} s for {what}.");
            }

            await Task.Delay(pause);
        }
    }

    public static async Task<T> For<T>(Func<T?> find, string what)
        where T : class
    {
        T? found = null;
        await Until(
            () =>
            {
                found = find();
                return found is not null;
            },
            what);
        return found!;
    }
}

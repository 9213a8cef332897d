namespace ExtAuthz.Tests.Harness;

internal static class Wait
{
    /// <summary>Only a hang reaches it, however busy the machine.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromMinutes(1);

    public static async Task Until(Func<bool> condition)
    {
        using var limit = new CancellationTokenSource(Limit);
        while (!condition())
        {
            await Task.Delay(5, limit.Token);
        }
    }
}

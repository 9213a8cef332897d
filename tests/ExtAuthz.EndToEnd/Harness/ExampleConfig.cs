namespace ExtAuthz.EndToEnd.Harness;

internal static class ExampleConfig
{
    /// <summary>A file of <c>examples</c>, with the outside addresses that it names swapped for loopback ones.</summary>
    public static string Read(string name, params (string Written, string Local)[] swaps) =>
        swaps.Aggregate(Repository.Read($"examples/{name}"), (text, swap) =>
        {
            Assert.Contains(swap.Written, text);
            return text.Replace(swap.Written, swap.Local);
        });
}

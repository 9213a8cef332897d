using ExtAuthz.Import.Model;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Output;

/// <summary>What the user is told beside the config.</summary>
internal static class Summary
{
    public static string Write(Api api, IReadOnlyDictionary<Unknown, string> needed)
    {
        var (routes, open) = (api.Routes.Count, api.Routes.Values.Count(route => route.Access.IsOpen));
        var width = needed.Keys.Select(unknown => unknown.Variable.Length).DefaultIfEmpty().Max();
        IEnumerable<string> lines =
        [
            $"Imported the {Api.Describe(api.Kind)} API {SafeText.Quote(api.Name)}: {routes} route{(routes == 1 ? "" : "s")}, {open} open.",
            .. Section(
                "Values to give, with --set NAME=VALUE now or as environment variables of `serve`:",
                [.. needed.Select(value => $"{value.Key.Variable.PadRight(width)}  {value.Key.Purpose} ({value.Value})")]),
            .. Section("Left out, changed or assumed:", [.. api.Report.Notes]),
        ];
        return string.Concat(lines.Select(line => SafeText.OneLine(line) + "\n"));
    }

    private static IEnumerable<string> Section(string title, List<string> items) =>
        items.Count == 0 ? [] : ["", title, .. items.Select(item => $"  {item}")];
}

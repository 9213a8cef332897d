using ExtAuthz.Import.Model;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Output;

/// <summary>What the user is told beside the config, or after the errors.</summary>
internal static class Summary
{
    public static string Write(Api api, IReadOnlyDictionary<Unknown, string> needed)
    {
        var (routes, open) = (api.Routes.Count, api.Routes.Values.Count(route => route.Access.IsOpen));
        var width = needed.Keys.Select(unknown => unknown.Variable.Length).DefaultIfEmpty().Max();
        var count = routes == 1 ? "1 route" : $"{routes} routes";
        return $"Imported the {Api.Describe(api.Kind)} API {SafeText.Quote(api.Name)}: {count}, {open} open.\n"
            + Section(
                "Values to give, with --set NAME=VALUE now or as environment variables of `serve`:",
                needed.Select(value => $"{value.Key.Variable.PadRight(width)}  {value.Key.Purpose} ({value.Value})"))
            + Defaults(api.Report)
            + Section(
                "Mock routes that became `api.cors`, which answers preflights and sets CORS headers for every route:",
                api.Preflights.Select(route => $"{route.Position}: {api.Values.Show(route.Key)}"))
            + Section("Left out, changed or assumed:", api.Report.Notes);
    }

    public static string Defaults(Report report) => Section(
        "Parameters that took their defaults; use --set where the stack has another value:",
        report.Defaults.Select(parameter => $"{parameter.Key} = {parameter.Value}"));

    private static string Section(string title, IEnumerable<string> items) =>
        string.Concat(items.Select(item => $"  {SafeText.OneLine(item)}\n")) is { Length: > 0 } lines ? $"\n{title}\n{lines}" : "";
}

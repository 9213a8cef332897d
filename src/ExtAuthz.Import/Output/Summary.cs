using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Output;

/// <summary>The text for stderr, next to the config or after the errors.</summary>
internal static class Summary
{
    private const string KeepFunctionsHint =
        "\nWith --keep-functions, Lambda proxy functions and constant mocks stay the backends, unchanged, and need no URL.\n";

    public static string ForSuccess(Api api, IReadOnlyDictionary<UnknownValue, string> missingValues)
    {
        var replacedRoutes = api.Cors.ReplacedRoutes.Select(route => $"{route.Position}: {route.Key.Text}");
        return string.Concat(
            Headline(api),
            MissingValuesSection(missingValues),
            api.Backends.ReplacesFunctionOrMock && !api.Values.KeepsFunctions ? KeepFunctionsHint : "",
            DefaultsSection(api.Report),
            Section("Mock routes that became `api.cors`, which answers preflights and sets CORS headers for every route:", replacedRoutes),
            Section("Left out, changed or assumed:", api.Report.Notes));
    }

    /// <summary>A parameter's default may be the cause of an error.</summary>
    public static string ForFailure(ImportReport report) => DefaultsSection(report);

    private static string Headline(Api api)
    {
        var routes = api.Routes.All;
        var count = routes.Count == 1 ? "1 route" : $"{routes.Count} routes";
        var openCount = routes.Count(route => route.Access.IsOpen);
        return $"Imported the {api.Declaration.KindName} API {SafeText.Quote(api.Name)}: {count}, {openCount} open.\n";
    }

    private static string MissingValuesSection(IReadOnlyDictionary<UnknownValue, string> missingValues)
    {
        var width = missingValues.Keys.Select(unknown => unknown.Variable.Length).DefaultIfEmpty().Max();
        List<string> lines = [];
        foreach (var (unknown, setting) in missingValues)
        {
            lines.Add($"{unknown.Variable.PadRight(width)}  {unknown.Description} ({setting})");
        }

        return Section("Values to give, with --set NAME=VALUE now or as environment variables of `serve`:", lines);
    }

    private static string DefaultsSection(ImportReport report) => Section(
        "Parameters that took their defaults; use --set where the stack has another value:",
        report.DefaultedParameters.Select(parameter => $"{parameter.Key} = {parameter.Value}"));

    private static string Section(string title, IEnumerable<string> items)
    {
        var lines = string.Concat(items.Select(item => $"  {SafeText.OneLine(item)}\n"));
        return lines.Length == 0 ? "" : $"\n{title}\n{lines}";
    }
}

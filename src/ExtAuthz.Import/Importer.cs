using ExtAuthz.Import.Apis;
using ExtAuthz.Import.Cases;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import;

/// <summary>Either a config that loads, or errors.</summary>
internal sealed record ImportResult(string? Config, string Summary, IReadOnlyList<Diagnostic> Errors)
{
    /// <summary>A case file for the config, if one was asked for.</summary>
    public string? Cases { get; init; }
}

/// <summary>Turns an OpenAPI, CloudFormation or SAM file into a config in which no route is more open than it was.</summary>
internal static class Importer
{
    /// <param name="path">The file.</param>
    /// <param name="apiName">Selects an API of a template that has several.</param>
    /// <param name="given">The values from <c>--set</c>.</param>
    /// <param name="withCases">Whether to write test cases too.</param>
    /// <param name="keepFunctions">Whether Lambda functions and constant mocks stay the backends.</param>
    public static ImportResult Run(
        string path, string? apiName, IReadOnlyDictionary<string, string> given, bool withCases = false, bool keepFunctions = false) =>
        Run(new LocalFiles(path), apiName, given, withCases, keepFunctions);

    public static ImportResult Run(
        IInputFiles files, string? apiName, IReadOnlyDictionary<string, string> given, bool withCases, bool keepFunctions)
    {
        var report = new ImportReport();
        try
        {
            var values = new DeploymentValues(given) { KeepsFunctions = keepFunctions };
            var api = InputFile.Read(apiName, new Resolver(files, values, report));
            api.Complete();
            return report.Errors.Count > 0 ? Failure(report) : Write(api, withCases);
        }
        catch (DocumentException error)
        {
            report.AddError(error.Diagnostic);
            return Failure(report);
        }
    }

    private static ImportResult Failure(ImportReport report) => new(Config: null, Summary.ForFailure(report), report.Errors);

    private static ImportResult Write(Api api, bool withCases)
    {
        var declaration = api.Declaration.Element;
        if (api.Routes.All.Count == 0)
        {
            throw declaration.Error(
                $"the API {SafeText.Quote(api.Name)} has no routes",
                $"import the file that declares them, or an export of the deployed API: {OtherFormats.ExportCommands}");
        }

        var writer = new YamlWriter(api.Values);
        var config = writer.Write(new ConfigBuilder(api).Build(), declaration.Position);
        var checkedConfig = new ConfigCheck(config, writer, api.Report).Run();
        ReportUnusedNames(api);
        if (checkedConfig is not { } loaded || api.Report.Errors.Count > 0)
        {
            return Failure(api.Report);
        }

        return new ImportResult(config, Summary.ForSuccess(api, writer.MissingValues), [])
        {
            Cases = withCases ? new CaseFileWriter(api, loaded.Config, loaded.Examples).Write() : null,
        };
    }

    // A mistyped parameter name would leave its default in effect.
    private static void ReportUnusedNames(Api api)
    {
        foreach (var name in api.Values.UnusedNames)
        {
            var suggestion = api.Values.SuggestName(name);
            api.Report.AddError(new Diagnostic(
                api.Declaration.Element.Position,
                $"--set names {SafeText.Quote(name)}, which the API does not use",
                suggestion is null ? "import without it to see the names" : $"did you mean `{suggestion}`?"));
        }
    }
}

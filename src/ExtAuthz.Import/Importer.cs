using ExtAuthz.Core.Configuration;
using ExtAuthz.Import.Apis;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Stacks;
using ExtAuthz.Import.Templates;
using ExtAuthz.Import.Values;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import;

/// <summary>Either a config that loads, or errors.</summary>
internal sealed record ImportResult(string? Config, string Summary, IReadOnlyList<Diagnostic> Errors);

/// <summary>Turns an OpenAPI, CloudFormation or SAM file into a config in which no route is more open than it was.</summary>
internal static class Importer
{
    /// <param name="path">The file.</param>
    /// <param name="apiName">Selects an API of a template that has several.</param>
    /// <param name="given">The values from <c>--set</c>.</param>
    public static ImportResult Run(string path, string? apiName, IReadOnlyDictionary<string, string> given)
    {
        var report = new ImportReport();
        try
        {
            var api = ReadApi(path, apiName, new Resolver(path, new DeploymentValues(given), report));
            if (report.Errors.Count > 0)
            {
                return Failure(report);
            }

            return WriteConfig(api);
        }
        catch (DocumentException error)
        {
            report.AddError(error.Diagnostic);
            return Failure(report);
        }
    }

    private static ImportResult Failure(ImportReport report) => new(Config: null, Summary.ForFailure(report), report.Errors);

    private static Api ReadApi(string path, string? apiName, Resolver resolver)
    {
        var root = new Element(LenientYaml.Parse(TextFile.Read(path), path), Path.GetFileName(path), resolver);
        var api = ReadFormat(root, apiName);
        api.Complete();
        return api;
    }

    private static Api ReadFormat(Element root, string? apiName)
    {
        if (OpenApiFile.IsOpenApi(root))
        {
            return OpenApiFile.Read(root);
        }

        if (Stack.IsTemplate(root))
        {
            return TemplateFile.Read(root, apiName);
        }

        throw root.Error("this is not an API", "import an OpenAPI file (with `openapi` or `swagger`) or a template (with `Resources`)");
    }

    private static ImportResult WriteConfig(Api api)
    {
        var declaration = api.Declaration.Element;
        if (api.Routes.All.Count == 0)
        {
            throw declaration.Error($"the API {SafeText.Quote(api.Name)} has no routes", "import the file that declares them");
        }

        var writer = new YamlWriter(api.Values);
        var config = writer.Write(new ConfigBuilder(api).Build(), declaration.Position);
        ReportLoadErrors(config, writer, api.Report);
        ReportUnusedNames(api);
        if (api.Report.Errors.Count > 0)
        {
            return Failure(api.Report);
        }

        return new ImportResult(config, Summary.ForSuccess(api, writer.MissingValues), []);
    }

    // Loads without environment variables or files, so that the result is the same on every machine.
    private static void ReportLoadErrors(string config, YamlWriter writer, ImportReport report)
    {
        var loaded = ConfigLoader.Parse(config, "extauthz.yaml", _ => null, _ => []);
        foreach (var error in loaded.Errors)
        {
            report.AddError(error with { Position = writer.OriginOf(error.Position.Line) });
        }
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

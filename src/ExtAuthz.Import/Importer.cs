using ExtAuthz.Core.Configuration;
using ExtAuthz.Import.CloudFormation;
using ExtAuthz.Import.Model;
using ExtAuthz.Import.OpenApi;
using ExtAuthz.Import.Output;
using ExtAuthz.Import.Sources;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import;

/// <summary>Either a config that loads and what the user should know about it, or errors.</summary>
internal sealed record ImportResult(string? Config, string Summary, IReadOnlyList<Diagnostic> Errors);

/// <summary>Turns an OpenAPI, CloudFormation or SAM file into a config in which no route is more open than it was.</summary>
internal static class Importer
{
    /// <param name="path">The file.</param>
    /// <param name="apiName">Which API of a template, if it has several.</param>
    /// <param name="given">What <c>--set</c> gives.</param>
    public static ImportResult Run(string path, string? apiName, IReadOnlyDictionary<string, string> given)
    {
        var report = new Report();
        try
        {
            var api = Read(new Source(path, new DeploymentValues(given), report), path, apiName);
            if (report.Errors.Count == 0 && Write(api) is var result && report.Errors.Count == 0)
            {
                return result;
            }
        }
        catch (DocumentException error)
        {
            report.Error(error.Diagnostic);
        }

        return new ImportResult(null, Summary.Defaults(report), report.Errors);
    }

    private static Api Read(Source source, string path, string? apiName)
    {
        var root = new Element(AwsYaml.Parse(TextFile.Read(path), path), Path.GetFileName(path), source);
        var api = OpenApiFile.IsOne(root) ? OpenApiFile.Read(root)
            : Stack.IsOne(root) ? new TemplateFile(root).Read(apiName)
            : throw root.Error(
                "this is not an API",
                "import an OpenAPI file (with `openapi` or `swagger`) or a template (with `Resources`)");
        api.Backends.Finish();
        api.Stages.Finish();
        return api;
    }

    private static ImportResult Write(Api api)
    {
        if (api.Routes.Count == 0)
        {
            throw api.Definition.Error($"the API {SafeText.Quote(api.Name)} has no routes", "import the file that declares them");
        }

        var writer = new YamlWriter(api.Values);
        var config = writer.Write(new ConfigBuilder(api).Build(), api.Definition.Position);

        // With no environment and no files, so that the result is the same on every machine.
        foreach (var error in ConfigLoader.Parse(config, "extauthz.yaml", _ => null, _ => []).Errors)
        {
            api.Report.Error(error with { Position = writer.OriginOf(error.Position.Line) });
        }

        // A misspelt parameter would leave its default in force.
        foreach (var name in api.Values.UnusedNames)
        {
            api.Report.Error(new Diagnostic(
                api.Definition.Position,
                $"--set names {SafeText.Quote(name)}, which the API does not use",
                api.Values.Closest(name) is { } near ? $"did you mean `{near}`?" : "import without it to see the names"));
        }

        return new ImportResult(config, Summary.Write(api, writer.Needed), []);
    }
}

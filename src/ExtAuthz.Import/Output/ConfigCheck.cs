using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Import.Reporting;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Output;

/// <summary>
/// Loads the written config as <c>validate</c> will, and reports its errors at the lines of the imported file. It reads neither the
/// environment nor any file, so that the result is the same on every machine.
/// </summary>
internal sealed class ConfigCheck(string config, YamlWriter writer, ImportReport report)
{
    /// <summary>Null if it reported errors.</summary>
    public (ApiConfig Config, ExampleValues Examples)? Run()
    {
        var withoutValues = Load(_ => null);
        foreach (var error in withoutValues.Errors)
        {
            report.AddError(error with { Position = writer.OriginOf(error.Position.Line) });
        }

        if (withoutValues.Errors.Count > 0)
        {
            return null;
        }

        // The loader skips a setting that has an unset variable, and so misses errors in the text around the variable.
        var examples = new ExampleValues(withoutValues.Root!);
        var withExamples = withoutValues.Complete is null ? Load(variable => examples[variable]) : withoutValues;
        foreach (var error in withExamples.Faults)
        {
            var fix = $"{error.Fix}; or, if a value that is not in the file makes it valid, give that with --set";
            report.AddError(new Diagnostic(writer.OriginOf(error.Position.Line), error.What, fix));
        }

        return withExamples.Complete is { } complete ? (complete, examples) : null;
    }

    private LoadedConfig Load(Func<string, string?> environment) => ConfigLoader.Parse(config, "extauthz.yaml", environment, _ => []);
}

using ExtAuthz.Core.Cases;
using ExtAuthz.Core.Configuration;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Validation;

/// <summary>
/// Tries one setting on the config loader, before it goes into the config. A setting that the loader rejects can then be left out
/// alone, and the loader's rules are not repeated here.
/// </summary>
internal static class LoaderCheck
{
    private const string FileName = "extauthz.yaml";
    private const int StepsPerLoad = 20;

    /// <param name="source">Where the setting is declared.</param>
    /// <param name="config">A config without routes, which has only that setting.</param>
    /// <exception cref="DocumentException">The loader rejects it.</exception>
    public static void Run(Element source, YamlMap config)
    {
        source.Resolver.Work.Spend(source.Position, StepsPerLoad);
        config.Add("routes", new YamlMap { { "GET /", new YamlMap { { "authorizer", "none" } } } });
        var text = new YamlWriter(source.Resolver.Values).Write(config, source.Position);
        var examples = new ExampleValues(Parse(text, source));
        var loaded = ConfigLoader.Parse(text, FileName, variable => examples[variable], _ => []);
        if (loaded.Faults is [var fault, ..])
        {
            throw source.Error(fault.What, fault.Fix);
        }
    }

    private static Node Parse(string text, Element source)
    {
        try
        {
            return Document.Parse(text, FileName);
        }
        catch (DocumentException error)
        {
            throw source.Error(error.Diagnostic.What, error.Diagnostic.Fix);
        }
    }
}

using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Validation;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Backends;

/// <summary>Builds a REST API's <c>api.binaryMediaTypes</c>.</summary>
internal sealed class BinaryMediaTypeSet(ApiDeclaration api)
{
    private const string LeftOut = "a binary media type is left out";

    private readonly List<string> _types = [];

    public YamlList BuildList() => YamlList.Of(_types.Distinct(StringComparer.OrdinalIgnoreCase));

    /// <summary>Adds the types that <paramref name="settings"/> lists under <paramref name="key"/>.</summary>
    public void Read(Element settings, string key) => api.Report.NoteErrors(LeftOut, () =>
    {
        foreach (var type in settings[key]?.Items ?? [])
        {
            api.Report.NoteErrors(LeftOut, () => Add(type));
        }
    });

    private void Add(Element item)
    {
        if (api.Kind != ApiKind.Rest)
        {
            throw item.Error("only a REST API has them", "remove it");
        }

        // CloudFormation and SAM write a slash as `~1`.
        var type = item.KnownText.Replace("~1", "/");
        LoaderCheck.Run(item, new YamlMap { { "api", new YamlMap { { "type", "rest" }, { "binaryMediaTypes", type } } } });
        _types.Add(type);
    }
}

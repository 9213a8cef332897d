using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Routes;
using ExtAuthz.Import.Stages;
using ExtAuthz.Import.Validation;
using ExtAuthz.Import.Yaml;

namespace ExtAuthz.Import.Domains;

/// <summary>Builds <c>domains</c> and <c>api.disableExecuteApiEndpoint</c>.</summary>
internal sealed class DomainSet(ApiDeclaration api, StageSet stages)
{
    public const string LeftOut = "a domain mapping is left out";

    private readonly OrderedDictionary<(string Host, string BasePath), DomainMapping> _mappings = [];
    private Position? _endpointDisabledAt;

    public IReadOnlyList<DomainMapping> Mappings => _mappings.Values;

    public bool IsDefaultEndpointDisabled => _endpointDisabledAt is not null;

    /// <summary>A private domain's own policy decides who may call, so its mapping could let in callers that it keeps out.</summary>
    public static DocumentException PrivateDomainError(Element source) =>
        source.Error("the policy of a private domain cannot be reproduced", "add the domain to `domains`, and its policy to `api.require`");

    /// <summary>The endpoint is disabled if any place says so, or if the value cannot be told.</summary>
    public void ReadDisableExecuteApiEndpoint(Element settings)
    {
        var isRead = api.Report.NoteErrors("the default endpoint is assumed to be disabled", () =>
        {
            if (settings["DisableExecuteApiEndpoint"] is { IsTrue: true } setting)
            {
                _endpointDisabledAt ??= setting.Position;
            }
        });
        if (!isRead)
        {
            _endpointDisabledAt ??= settings.Position;
        }
    }

    /// <param name="domainName">The host.</param>
    /// <param name="key">The base path, with or without outer slashes.</param>
    /// <param name="stage">The stage's name.</param>
    /// <param name="declaration">Where the mapping is declared.</param>
    /// <exception cref="DocumentException">The mapping cannot be reproduced.</exception>
    public void Add(Element domainName, string key, string stage, Element declaration)
    {
        // A config without stages has `$default`.
        var isImported = stages.Selected.Count == 0 ? stage == Stage.DefaultName : stages.Selected.Any(each => each.Name == stage);
        if (!isImported)
        {
            throw declaration.Error(
                $"its stage {SafeText.Quote(api.Values.Display(stage))} is not imported",
                "add both to the config if you need them");
        }

        var host = domainName.OptionalText.TrimEnd('.').ToLowerInvariant();
        var basePath = key == "(none)" ? "/" : "/" + key.Trim('/');
        var entry = new YamlMap { { host, new YamlMap { { basePath, Stage.DefaultName } } } };
        LoaderCheck.Run(declaration, new YamlMap { { "domains", entry } });
        if (!_mappings.TryAdd((host, basePath), new DomainMapping(host, basePath, stage, declaration.Position)))
        {
            throw declaration.Error($"the domain has the base path {SafeText.Quote(basePath)} twice", "keep one");
        }
    }

    public YamlMap BuildSection()
    {
        if (_endpointDisabledAt is { } position && _mappings.Count == 0)
        {
            api.Report.AddNote(
                position,
                "nobody can call the API until you add `domains`: its default endpoint is disabled, and no domain mapping was imported");
        }

        YamlMap section = [];
        foreach (var domain in Mappings.GroupBy(mapping => mapping.Host))
        {
            YamlMap basePaths = [];
            foreach (var mapping in domain)
            {
                basePaths.Add(mapping.BasePath, mapping.Stage);
            }

            section.Add(domain.Key, basePaths.WithOrigin(domain.First().Position));
        }

        return section;
    }
}

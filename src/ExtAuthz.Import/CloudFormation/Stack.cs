using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.CloudFormation;

internal sealed record Resource(string Id, string Type, Element Key, Element Definition)
{
    public Element Properties => Definition["Properties"] ?? Definition.Source.Empty(Definition.Position, Id);

    public bool IsCreated => Definition.Source.Conditions.Allow(Definition);
}

/// <summary>The resources of a template.</summary>
internal sealed class Stack
{
    private static readonly string[] KnownMacros =
        ["AWS::Serverless-", "AWS::LanguageExtensions", "AWS::SecretsManager-", "AWS::CodeDeployBlueGreen", "AWS::CodeStar"];

    private readonly Dictionary<string, Resource> _byId = [];
    private readonly ILookup<string, Resource> _byType;

    public Stack(Element root)
    {
        Root = root.Source.Template = root;
        foreach (var macro in (root["Transform"]?.Items ?? []).Select(macro => macro.IsMapping ? macro.Required("Name") : macro))
        {
            if (!KnownMacros.Any(known => macro.Known.StartsWith(known, StringComparison.Ordinal)))
            {
                throw Links.UnknownMacro(macro);
            }
        }

        foreach (var member in root.Required("Resources").Members)
        {
            _byId[member.Name] = new Resource(member.Name, member.Mapping.Required("Type").Known, member.Key, member.Mapping);
        }

        _byType = _byId.Values.ToLookup(resource => resource.Type);

        // Giving a declared parameter is no mistake, even one that the API does not use.
        foreach (var parameter in root["Parameters"]?.Keys ?? [])
        {
            root.Source.Values.Accept(parameter.Name);
        }
    }

    public Element Root { get; }

    public static bool IsOne(Element root) => (root.Node as MappingNode)?["Resources"] is MappingNode;

    /// <summary>The logical id that a reference names, or for an API of another stack the name of the value that holds its id.</summary>
    public static string NameOf(Element reference) => reference.Source.Values.First(reference.Text) is { Cause: not null } undecided
        ? throw reference.Undecided(undecided)
        : reference.Resource ?? reference.Source.Values.Show(reference.Text);

    /// <summary>Whatever their conditions.</summary>
    public IEnumerable<Resource> Declared(params string[] types) => types.SelectMany(type => _byType[type]);

    /// <summary>All but those whose condition is known to be false.</summary>
    public IEnumerable<Resource> Possible(params string[] types) => Declared(types).Where(resource =>
        resource.Definition["Condition"] is not { } condition || condition.Source.Conditions.Named(condition) != new Truth(false));

    /// <summary>The resources whose property points at <paramref name="owner"/>. Only their conditions need deciding.</summary>
    public IEnumerable<Resource> Of(string owner, string property, params string[] types) =>
        Possible(types).Where(resource => NameOf(resource.Properties.Required(property)) == owner && resource.IsCreated);

    public Resource? Find(string? id, string type) =>
        id is not null && _byId.GetValueOrDefault(id) is { } found && found.Type == type ? found : null;
}

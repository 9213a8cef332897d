using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Stacks;

/// <summary>The resources of a template.</summary>
internal sealed class Stack
{
    // These are either implemented here, or do not affect an API.
    private static readonly string[] KnownMacroPrefixes =
        ["AWS::Serverless-", "AWS::LanguageExtensions", "AWS::SecretsManager-", "AWS::CodeDeployBlueGreen", "AWS::CodeStar"];

    private readonly Dictionary<string, Resource> _resourcesById = [];
    private readonly ILookup<string, Resource> _resourcesByType;

    public Stack(Element root)
    {
        Root = root;
        root.Resolver.Template = root;
        RejectUnknownMacros(root);
        foreach (var member in root.Required("Resources").Members)
        {
            var definition = member.ValueOrEmpty;
            _resourcesById[member.Name] = new Resource(member.Name, definition.Required("Type").KnownText, member.Key, definition);
        }

        _resourcesByType = _resourcesById.Values.ToLookup(resource => resource.Type);

        // `--set` may name any declared parameter, even one that the API does not use.
        foreach (var parameter in root["Parameters"]?.Keys ?? [])
        {
            root.Resolver.Values.MarkUsed(parameter.Name);
        }
    }

    public Element Root { get; }

    public static bool IsTemplate(Element root) => (root.Node as MappingNode)?["Resources"] is MappingNode;

    /// <summary>The logical id that a reference names. For a resource of another stack, the name of the value that holds its id.</summary>
    public static string TargetOf(Element reference)
    {
        if (reference.FirstUnknown is { Cause: not null } undecided)
        {
            throw reference.UnknownValueError(undecided);
        }

        return reference.ResourceId ?? reference.Resolver.Values.Display(reference.Text);
    }

    /// <summary>All resources of these types, whatever their conditions.</summary>
    public IEnumerable<Resource> Declared(params string[] types) => types.SelectMany(type => _resourcesByType[type]);

    public IEnumerable<Resource> PossiblyCreated(params string[] types) => Declared(types).Where(resource => resource.MayBeCreated);

    /// <summary>The created resources whose property refers to an API. The conditions of other APIs' resources need not be known.</summary>
    public IEnumerable<Resource> BelongingTo(string apiId, string property, params string[] types) =>
        PossiblyCreated(types).Where(resource => TargetOf(resource.Properties.Required(property)) == apiId && resource.IsCreated());

    public Resource? Find(string? id, string type)
    {
        var resource = id is null ? null : _resourcesById.GetValueOrDefault(id);
        return resource?.Type == type ? resource : null;
    }

    private static void RejectUnknownMacros(Element root)
    {
        foreach (var transform in root["Transform"]?.Items ?? [])
        {
            var macro = transform.IsMapping ? transform.Required("Name") : transform;
            if (!KnownMacroPrefixes.Any(prefix => macro.KnownText.StartsWith(prefix, StringComparison.Ordinal)))
            {
                throw DocumentLinks.UnknownMacroError(macro);
            }
        }
    }
}

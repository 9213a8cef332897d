using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Stacks;

/// <summary>A nested stack whose template is missing or invalid.</summary>
internal sealed record UnreadStack(Resource Resource, Diagnostic Failure);

/// <summary>The resources of a template and of its nested stacks.</summary>
internal sealed class Stack
{
    private readonly OrderedDictionary<string, Resource> _resourcesById = [];
    private readonly ILookup<string, Resource> _resourcesByType;

    public Stack(Element root)
    {
        Root = root;
        root.Resolver.Template = root;
        AddTemplate(root, TemplateReader.ReadResources(root, parentStack: null));
        _resourcesByType = _resourcesById.Values.ToLookup(resource => resource.Type);

        // `--set` may name any declared parameter, even one that the API does not use.
        foreach (var parameter in root["Parameters"]?.Keys ?? [])
        {
            root.Resolver.Values.MarkUsed(parameter.Name);
        }
    }

    public Element Root { get; }

    public List<UnreadStack> UnreadStacks { get; } = [];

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

    /// <summary>True if it is created and its property refers to the API. Another API's conditions need not be known.</summary>
    public static bool BelongsTo(Resource resource, string apiId, string property) =>
        resource.MayBeCreated && TargetOf(resource.Properties.Required(property)) == apiId && resource.IsCreated();

    /// <summary>All resources of these types, whatever their conditions.</summary>
    public IEnumerable<Resource> Declared(params string[] types) => types.SelectMany(type => _resourcesByType[type]);

    public IEnumerable<Resource> PossiblyCreated(params string[] types) => Declared(types).Where(resource => resource.MayBeCreated);

    public IEnumerable<Resource> BelongingTo(string apiId, string property, params string[] types) =>
        Declared(types).Where(resource => BelongsTo(resource, apiId, property));

    public Resource? Find(string? id, string type)
    {
        var resource = id is null ? null : _resourcesById.GetValueOrDefault(id);
        return resource?.Type == type ? resource : null;
    }

    private void AddTemplate(Element template, List<Resource> resources)
    {
        template.Resolver.Outputs.Add(template);
        foreach (var resource in resources)
        {
            template.Resolver.Work.Spend(resource.Key.Position);
            if (!_resourcesById.TryAdd(resource.Id, resource))
            {
                throw resource.Key.Error(
                    $"two resources have the id {SafeText.Quote(resource.Id)}",
                    "use only letters and digits in an id");
            }

            if (resource.Type is ResourceTypes.NestedStack or ResourceTypes.SamApplication && resource.MayBeCreated)
            {
                AddNestedStack(resource);
            }
        }
    }

    private void AddNestedStack(Resource stack)
    {
        var nested = stack.Definition.Resolver.NestedTemplates.Open(stack.Definition);
        if (nested.Root is null)
        {
            UnreadStacks.Add(new UnreadStack(stack, nested.Failure!));
            return;
        }

        List<Resource> resources;
        try
        {
            resources = TemplateReader.ReadResources(nested.Root, stack);
        }
        catch (DocumentException error)
        {
            UnreadStacks.Add(new UnreadStack(stack, error.Diagnostic));
            return;
        }

        AddTemplate(nested.Root, resources);
    }
}

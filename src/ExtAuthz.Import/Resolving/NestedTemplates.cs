namespace ExtAuthz.Import.Resolving;

/// <summary>How a nested stack's template is used by its parent.</summary>
/// <param name="Parent">The parent's resolver.</param>
/// <param name="IdPrefix">The logical ids of the stacks down to this one, each followed by a dot.</param>
/// <param name="Properties">Those of the stack resource, with the parameters that it passes.</param>
internal sealed record NestedStackLink(Resolver Parent, string IdPrefix, Element Properties);

/// <summary>The root of a nested stack's template, or the reason why it cannot be read.</summary>
internal sealed record NestedTemplate(Element? Root, Diagnostic? Failure);

/// <summary>Loads the templates of one template's nested stacks. Each gets a resolver of its own.</summary>
internal sealed class NestedTemplates(Resolver resolver)
{
    private readonly Dictionary<string, NestedTemplate> _templatesById = [];

    /// <param name="resource">The definition of the stack resource. Its name is the logical id.</param>
    public NestedTemplate Open(Element resource)
    {
        if (_templatesById.TryGetValue(resource.Name, out var template))
        {
            return template;
        }

        try
        {
            template = new NestedTemplate(Load(resource), null);
        }
        catch (DocumentException error)
        {
            template = new NestedTemplate(null, error.Diagnostic);
        }

        _templatesById[resource.Name] = template;
        return template;
    }

    /// <summary>The value of a nested stack's output, if the import can use it. Otherwise the user supplies it.</summary>
    public string? FindOutput(Element resource, string outputName)
    {
        var output = Open(resource).Root?["Outputs"]?.FindExact(outputName);
        return output is null ? null : StackOutputs.UsableValue(output);
    }

    private Element Load(Element resource)
    {
        var properties = resource.Required("Properties");
        var location = properties["Location"] ?? properties.Required("TemplateURL");
        if (location.IsMapping && location["ApplicationId"] is not null)
        {
            throw location.Error(
                "this names the Serverless Application Repository, and nothing is fetched",
                "change `Location` to the path of a copy of its template");
        }

        resolver.Work.CountNestedStack(location.Position);
        var root = resolver.Files.Load(location);
        if (IsOwnAncestor(root))
        {
            throw location.Error("this leads back to a template that contains the stack", "name the nested stack's own template");
        }

        var nested = new Resolver(new NestedStackLink(resolver, resolver.Qualify(resource.Name) + ".", properties));
        nested.Template = new Element(root, Path.GetFileName(root.Position.File), nested);
        return nested.Template;
    }

    private bool IsOwnAncestor(Node root)
    {
        var file = Path.GetFullPath(root.Position.File);
        for (var ancestor = resolver; ancestor is not null; ancestor = ancestor.Link?.Parent)
        {
            if (Path.GetFullPath(ancestor.Template!.Position.File) == file)
            {
                return true;
            }
        }

        return false;
    }
}

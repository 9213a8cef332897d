using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Resolving;
using ExtAuthz.Import.Stacks;

namespace ExtAuthz.Import.Sam;

/// <summary>Applies SAM's <c>Globals</c> to a resource: mappings merge, lists concatenate, and any other value is overridden.</summary>
internal static class SamGlobals
{
    public static Element PropertiesOf(Resource resource)
    {
        var resolver = resource.Definition.Resolver;
        var section = resource.Type[ResourceTypes.SamPrefix.Length..];
        var allGlobals = resolver.Template?["Globals"];
        allGlobals?.RejectMisspellingsOf("Api", "HttpApi");
        allGlobals?.RejectMisplaced("Auth", "RestApi");
        if (allGlobals?[section] is not { } globals)
        {
            return resource.Properties;
        }

        return new Element(Merge(globals.Node, resource.Properties.Node), resource.Id, resolver);
    }

    private static Node Merge(Node global, Node local)
    {
        if (FunctionCall.From(global) is not null || FunctionCall.From(local) is not null)
        {
            return local;
        }

        if (global is SequenceNode globalList && local is SequenceNode localList)
        {
            return new SequenceNode(local.Position, [.. globalList.Items, .. localList.Items]);
        }

        if (global is MappingNode globalMapping && local is MappingNode localMapping)
        {
            return MergeMappings(globalMapping, localMapping);
        }

        return local.IsNull ? global : local;
    }

    private static MappingNode MergeMappings(MappingNode global, MappingNode local)
    {
        var globalEntries = global.Entries.ToLookup(entry => entry.Key.Text);
        var localKeys = local.Entries.Select(entry => entry.Key.Text).ToHashSet();
        var merged = global.Entries.Where(entry => !localKeys.Contains(entry.Key.Text)).ToList();
        foreach (var entry in local.Entries)
        {
            var inherited = globalEntries[entry.Key.Text].LastOrDefault();
            merged.Add(inherited is null ? entry : entry with { Value = Merge(inherited.Value, entry.Value) });
        }

        return new MappingNode(local.Position, merged);
    }
}

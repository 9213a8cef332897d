using ExtAuthz.Import.CloudFormation;
using ExtAuthz.Import.Sources;

namespace ExtAuthz.Import.Sam;

/// <summary>Puts a resource's properties over SAM's <c>Globals</c>: mappings merge, lists join, and all else is replaced.</summary>
internal static class Globals
{
    public static Element Under(Stack stack, Resource resource) =>
        stack.Root["Globals"]?[resource.Type["AWS::Serverless::".Length..]] is { } shared
            ? new Element(Merge(shared.Node, resource.Properties.Node), resource.Id, shared.Source)
            : resource.Properties;

    private static Node Merge(Node shared, Node own) => (shared, own) switch
    {
        _ when Intrinsics.AsCall(shared) is not null || Intrinsics.AsCall(own) is not null => own,
        (SequenceNode first, SequenceNode second) => new SequenceNode(own.Position, [.. first.Items, .. second.Items]),
        (MappingNode first, MappingNode second) => Merge(first, second),
        _ => own.IsNull ? shared : own,
    };

    private static MappingNode Merge(MappingNode shared, MappingNode own)
    {
        var (sharedKeys, ownKeys) = (shared.Entries.ToLookup(entry => entry.Key.Text), own.Entries.ToLookup(entry => entry.Key.Text));
        return new MappingNode(own.Position,
        [
            .. shared.Entries.Where(entry => !ownKeys.Contains(entry.Key.Text)),
            .. own.Entries.Select(entry => sharedKeys[entry.Key.Text].LastOrDefault() is { } under
                ? entry with { Value = Merge(under.Value, entry.Value) }
                : entry),
        ]);
    }
}

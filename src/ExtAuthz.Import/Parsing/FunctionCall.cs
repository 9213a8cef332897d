using System.Diagnostics;
using System.Text.RegularExpressions;

namespace ExtAuthz.Import.Parsing;

/// <summary>A call of a CloudFormation function, written as <c>!Sub x</c> or as <c>{Fn::Sub: x}</c>.</summary>
/// <param name="Name">Without <c>Fn::</c>.</param>
/// <param name="Argument">The node after the name, which may be a list.</param>
internal sealed partial record FunctionCall(string Name, Node Argument)
{
    /// <summary>The items of the argument. Any other argument is a list of one.</summary>
    public IReadOnlyList<Node> Arguments => Argument is SequenceNode { Tag: null } list ? list.Items : [Argument];

    public bool IsConditionFunction => Name is "Equals" or "And" or "Or" or "Not" or "Condition";

    /// <summary>Null if the node is not a call.</summary>
    public static FunctionCall? From(Node node)
    {
        if (node.Tag is { Length: > 1 } tag && tag[0] == '!')
        {
            return new FunctionCall(tag[1..], WithoutTag(node));
        }

        if (node is not MappingNode mapping)
        {
            return null;
        }

        if (mapping.Entries.Count == 1 && mapping["Ref"] is { } target)
        {
            return new FunctionCall("Ref", target);
        }

        var call = mapping.Entries.FirstOrDefault(entry => FunctionKey().IsMatch(entry.Key.Text));
        if (call is null)
        {
            return null;
        }

        if (mapping.Entries.Count > 1)
        {
            throw new DocumentException(call.Key.Position, $"{SafeText.Quote(call.Key.Text)} has sibling keys", "check the indentation");
        }

        return new FunctionCall(call.Key.Text["Fn::".Length..], call.Value);
    }

    private static Node WithoutTag(Node node) => node switch
    {
        ScalarNode scalar => new ScalarNode(node.Position, scalar.Text, isPlain: false),
        SequenceNode list => new SequenceNode(node.Position, list.Items),
        MappingNode mapping => new MappingNode(node.Position, mapping.Entries),
        _ => throw new UnreachableException(node.GetType().Name),
    };

    // `Fn::Transform` and `Fn::ForEach` may have sibling keys, and are expanded in place.
    [GeneratedRegex(@"\AFn::(?!Transform\z|ForEach::)")]
    private static partial Regex FunctionKey();
}

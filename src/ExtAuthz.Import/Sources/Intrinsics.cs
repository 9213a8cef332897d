using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Sources;

/// <summary>CloudFormation's functions. One that needs an unknown value gives an unknown value.</summary>
internal sealed partial class Intrinsics(Source source)
{
    private DeploymentValues Values => source.Values;

    /// <summary>The function, without <c>Fn::</c>, and its argument, for both <c>!Sub x</c> and <c>{Fn::Sub: x}</c>.</summary>
    public static (string Function, Node Argument)? AsCall(Node node) => node switch
    {
        ScalarNode { Tag: ['!', _, ..] tag } scalar => (tag[1..], new ScalarNode(node.Position, scalar.Text, isPlain: false)),
        SequenceNode { Tag: ['!', _, ..] tag } list => (tag[1..], new SequenceNode(node.Position, list.Items)),
        MappingNode { Tag: ['!', _, ..] tag } mapping => (tag[1..], new MappingNode(node.Position, mapping.Entries)),
        MappingNode { Entries: [{ Key.Text: "Ref" } entry] } => ("Ref", entry.Value),
        MappingNode mapping when mapping.Entries.FirstOrDefault(entry => Function().IsMatch(entry.Key.Text)) is { } entry =>
            mapping.Entries.Count == 1
                ? (entry.Key.Text["Fn::".Length..], entry.Value)
                : throw new DocumentException(
                    entry.Key.Position,
                    $"{SafeText.Quote(entry.Key.Text)} has keys beside it",
                    "check the indentation"),
        _ => null,
    };

    public Element? Call(string function, Node argument, string name)
    {
        var at = argument.Position;
        return (function, argument is SequenceNode { Tag: null } list ? list.Items : [argument]) switch
        {
            ("Ref", [var target]) => source.References.Resolve(Need(target, name).Known, at, name),
            ("GetAtt", [_, ..] parts) =>
                source.References.Resolve(string.Join('.', parts.Select(part => Need(part, name).Known)), at, name),
            ("Sub", [var text]) => Sub(text, null, name),
            ("Sub", [var text, var variables]) => Sub(text, Need(variables, name), name),
            ("Join", [var separator, var items]) => Join(Need(separator, name).Text, Need(items, name)),
            ("Split", [var separator, var text]) => Split(Need(separator, name).Known, Need(text, name)),
            ("Select", [var index, var items]) => Select(Need(index, name), Need(items, name)),
            ("If", [var condition, var then, var otherwise]) => If(Need(condition, name), then, otherwise),
            ("FindInMap", [_, _, _] or [_, _, _, _]) => FindInMap(((SequenceNode)argument).Items, name),
            ("ImportValue", [var export]) => Import(Need(export, name)),
            ("Transform", [var transform]) => source.Links.Include(Need(transform, name), name),
            ("ToJsonString", _) => source.Resolve(argument, name),
            ("Length", _) when Need(argument, name) is { Node: SequenceNode } items =>
                source.Scalar(at, name, items.Items.Count.ToString(CultureInfo.InvariantCulture)),
            ("Base64" or "Cidr" or "GetAZs" or "Length" or "GetStackOutput", _) =>
                source.Scalar(at, name, Values.Text(name, $"the result of `Fn::{function}` on line {at.Line}")),
            ("Equals" or "And" or "Or" or "Not" or "Condition", _) => Truth(function, argument, name),
            _ => throw new DocumentException(
                at,
                $"the function {SafeText.Quote(function)} is unknown or has wrong arguments",
                "write its result"),
        };
    }

    private Element Need(Node node, string name) =>
        source.Resolve(node, name) ?? throw new DocumentException(node.Position, "an argument has no value", "give it one");

    private Element Derived(Element from, string key, Unknown cause)
    {
        var name = from.Name.Split('.')[^1];
        var purpose = $"{SafeText.Quote(name)} on line {from.Position.Line}, which depends on {(cause.Cause ?? cause).Purpose}";
        return source.Scalar(from.Position, from.Name, Values.Text(new Unknown(key, name, purpose) { Cause = cause.Cause ?? cause }));
    }

    private Element Truth(string function, Node argument, string name) => source.Conditions.Apply(function, argument) switch
    {
        { Cause: { } cause } => throw new Element(argument, name, source).Undecided(cause),
        var truth => source.Scalar(argument.Position, name, truth.Holds ? "true" : "false"),
    };

    private Element Import(Element export)
    {
        var name = Values.Show(export.Text);
        return source.Scalar(export.Position, export.Name, Values.Text(
            new Unknown($"export {export.Text}", name, $"the export {SafeText.Quote(name)}") { Alias = name }));
    }

    private Element Sub(Node template, Element? variables, string name)
    {
        var text = template is ScalarNode { Tag: null } scalar ? scalar.Text : Need(template, name).Text;
        var filled = new StringBuilder();

        // Splitting at a pattern with one group gives text and names in turn.
        foreach (var (index, part) in SubVariable().Split(text).Index())
        {
            filled.Append(index % 2 == 0 ? part : Variable(part.Trim()));
            source.Spend(template.Position, 1);
            Source.CheckLength(template.Position, filled.Length);
        }

        return source.Scalar(template.Position, name, filled.ToString());

        string? Variable(string variable) => variable.StartsWith('!') ? $"${{{variable[1..]}}}"
            : variables?.Named(variable) is { } local ? local.Text
            : GatewayVariable().IsMatch(variable) ? $"${{{variable}}}"
            : source.References.Resolve(variable, template.Position, name)?.Text;
    }

    private Element Join(string separator, Element list)
    {
        var texts = list.Texts;
        Source.CheckLength(list.Position, texts.Sum(text => (long)text.Length + separator.Length));
        return source.Scalar(list.Position, list.Name, string.Join(separator, texts));
    }

    // An unknown part may hold the separator, so the whole list is unknown.
    private Element Split(string separator, Element text) =>
        Values.Whole(text.Text) is not null ? text
        : Values.First(text.Text) is { } cause ? Derived(text, $"split {separator} {text.Text}", cause)
        : source.List(text.Position, text.Name, text.Text.Split(separator));

    private Element? Select(Element index, Element list)
    {
        if ((Values.First(index.Text) ?? (list.Node is ScalarNode ? Values.First(list.Text) : null)) is { } cause)
        {
            return Derived(list, $"select {index.Text} {(list.Node is ScalarNode ? list.Text : list.Position)}", cause);
        }

        return int.TryParse(index.Text, out var number) && (list.Node as SequenceNode)?.Items.ElementAtOrDefault(number) is { } item
            ? source.Resolve(item, list.Name)
            : throw index.Error($"the list has no item {SafeText.Quote(index.Text)}", "check `Fn::Select`");
    }

    private Element? If(Element condition, Node then, Node otherwise)
    {
        var truth = source.Conditions.Named(condition);
        if (truth.Cause is not { } cause)
        {
            return source.Resolve(truth.Holds ? then : otherwise, condition.Name);
        }

        // Only a choice between two plain values can wait. Any other would be a guess at what the API is made of.
        return (source.Resolve(then, condition.Name), source.Resolve(otherwise, condition.Name)) is
            ({ Node: ScalarNode } first, { Node: ScalarNode } second)
            ? first.Text == second.Text ? first : Derived(condition, $"if {condition.Text} {first.Text} {second.Text}", cause)
            : throw condition.Undecided(cause);
    }

    private Element FindInMap(IReadOnlyList<Node> arguments, string name)
    {
        var keys = arguments.Take(3).Select(key => Need(key, name)).ToList();
        var path = string.Join('.', keys.Select(key => key.Text));
        if (Values.First(path) is { } cause)
        {
            return Derived(keys[0], $"map {path}", cause);
        }

        if (source.Template is null)
        {
            return source.Scalar(keys[0].Position, name, Values.Text(path, $"the mapping {SafeText.Quote(path)} of the template"));
        }

        return keys.Aggregate(source.Template["Mappings"], (map, key) => map?.Named(key.Text))
            ?? (arguments.Count > 3 ? Need(arguments[3], name)["DefaultValue"] : null)
            ?? throw keys[0].Error($"`Mappings` has no {SafeText.Quote(path)}", "add it, or change the parameter that picks it with --set");
    }

    [GeneratedRegex(@"\AFn::(?!Transform\z|ForEach::)")]
    private static partial Regex Function();

    [GeneratedRegex(@"\$\{([^${}]+)\}")]
    private static partial Regex SubVariable();

    // These are not CloudFormation's to fill. The second kind covers policy variables, and text such as `${env:HOME}`.
    [GeneratedRegex(@"\A(?:(?:stageVariables|request|context)\.|(?!AWS::)[^:]*:)")]
    private static partial Regex GatewayVariable();
}

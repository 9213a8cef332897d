using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Resolving;

/// <summary>Evaluates CloudFormation's functions. If an argument is unknown, so is the result.</summary>
internal sealed partial class IntrinsicFunctions(Resolver resolver)
{
    private DeploymentValues Values => resolver.Values;

    /// <param name="call">The function and its arguments.</param>
    /// <param name="name">The key that the call is the value of.</param>
    public Element? Evaluate(FunctionCall call, string name)
    {
        var position = call.Argument.Position;
        var arguments = call.Arguments;
        return call.Name switch
        {
            "Ref" when arguments.Count == 1 => resolver.References.Resolve(Argument(0).KnownText, position, name),
            "GetAtt" when arguments.Count > 0 => GetAtt(arguments, position, name),
            "Sub" when arguments.Count == 1 => Sub(arguments[0], null, name),
            "Sub" when arguments.Count == 2 => Sub(arguments[0], Argument(1), name),
            "Join" when arguments.Count == 2 => Join(Argument(0).Text, Argument(1)),
            "Split" when arguments.Count == 2 => Split(Argument(0).KnownText, Argument(1)),
            "Select" when arguments.Count == 2 => Select(Argument(0), Argument(1)),
            "If" when arguments.Count == 3 => If(Argument(0), arguments[1], arguments[2]),
            "FindInMap" when arguments.Count is 3 or 4 => FindInMap(arguments, name),
            "ImportValue" when arguments.Count == 1 => ImportValue(Argument(0)),
            "Transform" when arguments.Count == 1 => resolver.Links.Include(Argument(0), name),
            "ToJsonString" => resolver.Resolve(call.Argument, name),
            "Length" => Length(call, name),
            "Base64" or "Cidr" or "GetAZs" or "GetStackOutput" => UnknownResult(call, name),
            _ when call.IsConditionFunction => EvaluateCondition(call, name),
            _ => throw new DocumentException(
                position,
                $"the function {SafeText.Quote(call.Name)} is unknown or has wrong arguments",
                "replace it with its result"),
        };

        Element Argument(int index) => ResolveArgument(arguments[index], name);
    }

    private Element ResolveArgument(Node node, string name) =>
        resolver.Resolve(node, name) ?? throw new DocumentException(node.Position, "an argument has no value", "give it one");

    private Element UnknownResult(FunctionCall call, string name)
    {
        var position = call.Argument.Position;
        var marker = Values.ValueOrMarker(name, $"the result of `Fn::{call.Name}` on line {position.Line}");
        return resolver.Scalar(position, name, marker);
    }

    private Element UnknownComputedFrom(UnknownValue cause, Element argument, string key)
    {
        var name = argument.Name.Split('.')[^1];
        var description = $"{SafeText.Quote(name)} on line {argument.Position.Line}, which depends on {cause.RootCause.Description}";

        // The key contains the function's arguments.
        var result = new UnknownValue(resolver.Qualify(key), name, description)
        {
            Cause = cause.RootCause,
            IsApiResource = Values.Split(key).Any(part => part.Unknown is { IsApiResource: true }),
        };
        return argument.WithText(Values.ValueOrMarker(result));
    }

    private Element? GetAtt(IReadOnlyList<Node> arguments, Position position, string name)
    {
        var parts = arguments.Select(part => ResolveArgument(part, name).KnownText);
        return resolver.References.Resolve(string.Join('.', parts), position, name);
    }

    private Element Length(FunctionCall call, string name)
    {
        var list = ResolveArgument(call.Argument, name);
        if (!list.IsList)
        {
            return UnknownResult(call, name);
        }

        return resolver.Scalar(call.Argument.Position, name, list.Items.Count.ToString(CultureInfo.InvariantCulture));
    }

    private Element EvaluateCondition(FunctionCall call, string name)
    {
        var argument = new Element(call.Argument, name, resolver);
        var result = resolver.Conditions.Evaluate(call);
        if (result.DependsOn is { } unknown)
        {
            throw argument.UnknownValueError(unknown);
        }

        return argument.WithText(result.IsTrue ? "true" : "false");
    }

    private Element ImportValue(Element exportName)
    {
        if (resolver.Outputs.FindExport(exportName) is { } value)
        {
            return exportName.WithText(value);
        }

        var name = Values.Display(exportName.Text);
        var export = new UnknownValue($"export {exportName.Text}", name, $"the export {SafeText.Quote(name)}") { Alias = name };
        return exportName.WithText(Values.ValueOrMarker(export));
    }

    private Element Sub(Node template, Element? variables, string name)
    {
        var text = template is ScalarNode { Tag: null } scalar ? scalar.Text : ResolveArgument(template, name).Text;
        var result = new StringBuilder();

        // Splitting on a pattern with one group yields literal text and variable names in turn.
        foreach (var (index, part) in SubVariable().Split(text).Index())
        {
            var isLiteral = index % 2 == 0;
            result.Append(isLiteral ? part : SubstituteVariable(part.Trim(), variables, template.Position, name));
            resolver.Work.Spend(template.Position);
            WorkLimit.CheckTextLength(template.Position, result.Length);
        }

        return resolver.Scalar(template.Position, name, result.ToString());
    }

    private string? SubstituteVariable(string variable, Element? variables, Position position, string name)
    {
        // `${!Name}` is the escape for a literal `${Name}`.
        if (variable.StartsWith('!'))
        {
            return "${" + variable[1..] + "}";
        }

        if (variables?.FindExact(variable) is { } local)
        {
            return local.Text;
        }

        if (ForeignVariable().IsMatch(variable))
        {
            return "${" + variable + "}";
        }

        return resolver.References.Resolve(variable, position, name)?.Text;
    }

    private static Element Join(string separator, Element list)
    {
        var texts = list.Texts;
        WorkLimit.CheckTextLength(list.Position, texts.Sum(text => (long)text.Length + separator.Length));
        return list.WithText(string.Join(separator, texts));
    }

    private Element Split(string separator, Element source)
    {
        if (Values.AsUnknown(source.Text) is not null)
        {
            return source;
        }

        // An unknown part may contain the separator, so the whole list is unknown.
        if (source.FirstUnknown is { } cause)
        {
            return UnknownComputedFrom(cause, source, $"split {separator} {source.Text}");
        }

        return resolver.List(source.Position, source.Name, source.Text.Split(separator));
    }

    private Element? Select(Element index, Element list)
    {
        var unknownList = list.IsScalar ? list.FirstUnknown : null;
        if ((index.FirstUnknown ?? unknownList) is { } cause)
        {
            var listKey = list.IsScalar ? list.Text : list.Position.ToString();
            return UnknownComputedFrom(cause, list, $"select {index.Text} {listKey}");
        }

        var items = (list.Node as SequenceNode)?.Items ?? [];
        if (!int.TryParse(index.Text, out var number) || number < 0 || number >= items.Count)
        {
            throw index.Error($"the list has no item {SafeText.Quote(index.Text)}", "check `Fn::Select`");
        }

        return resolver.Resolve(items[number], list.Name);
    }

    private Element? If(Element condition, Node whenTrue, Node whenFalse)
    {
        var result = resolver.Conditions.EvaluateNamed(condition);
        if (result.DependsOn is not { } cause)
        {
            return resolver.Resolve(result.IsTrue ? whenTrue : whenFalse, condition.Name);
        }

        // Only a choice between two scalars can be deferred. Any other choice changes the structure of the API.
        var first = resolver.Resolve(whenTrue, condition.Name);
        var second = resolver.Resolve(whenFalse, condition.Name);
        if (first is not { IsScalar: true } || second is not { IsScalar: true })
        {
            throw condition.UnknownValueError(cause);
        }

        if (first.Text == second.Text)
        {
            return first;
        }

        return UnknownComputedFrom(cause, condition, $"if {condition.Text} {first.Text} {second.Text}");
    }

    private Element FindInMap(IReadOnlyList<Node> arguments, string name)
    {
        var keys = arguments.Take(3).Select(key => ResolveArgument(key, name)).ToList();
        var path = string.Join('.', keys.Select(key => key.Text));
        if (Values.FirstUnknownIn(path) is { } cause)
        {
            return UnknownComputedFrom(cause, keys[0], $"map {path}");
        }

        if (resolver.Template is null)
        {
            var marker = Values.ValueOrMarker(path, $"the mapping {SafeText.Quote(path)} of the template");
            return resolver.Scalar(keys[0].Position, name, marker);
        }

        var found = resolver.Template["Mappings"];
        foreach (var key in keys)
        {
            found = found?.FindExact(key.Text);
        }

        if (found is null && arguments.Count == 4)
        {
            found = ResolveArgument(arguments[3], name)["DefaultValue"];
        }

        return found
            ?? throw keys[0].Error(
                $"`Mappings` has no {SafeText.Quote(path)}",
                "add it, or use --set to change the parameter that selects it");
    }

    [GeneratedRegex(@"\$\{([^${}]+)\}")]
    private static partial Regex SubVariable();

    // Variables that CloudFormation does not own: API Gateway's, policy variables, and text such as `${env:HOME}`.
    [GeneratedRegex(@"\A(?:(?:stageVariables|request|context)\.|(?!AWS::)[^:]*:)")]
    private static partial Regex ForeignVariable();
}

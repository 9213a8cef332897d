using ExtAuthz.Import.Parsing;
using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Resolving;

/// <summary>Evaluates a template's <c>Conditions</c>. An undecided condition is never treated as false.</summary>
internal sealed class Conditions(Resolver resolver)
{
    private readonly Dictionary<string, ConditionResult> _results = [];

    public ConditionResult EvaluateNamed(Element condition)
    {
        var name = condition.KnownText;
        if (!_results.TryGetValue(name, out var result))
        {
            result = FindDefinition(name) is { } definition ? EvaluateNode(definition) : EvaluateUndefined(condition);
            _results[name] = result;
        }

        return result;
    }

    public void AssumeTrue(string name)
    {
        // Other conditions may now be decided.
        foreach (var undecided in _results.Where(result => result.Value.DependsOn is not null).ToList())
        {
            _results.Remove(undecided.Key);
        }

        _results[name] = ConditionResult.True;
    }

    public ConditionResult Evaluate(FunctionCall call)
    {
        var operands = (call.Argument as SequenceNode)?.Items;
        return call.Name switch
        {
            "Condition" when operands is null => EvaluateNamed(new Element(call.Argument, call.Name, resolver)),
            "Equals" when operands?.Count == 2 => Compare(OperandText(operands[0]), OperandText(operands[1])),
            "Not" when operands?.Count == 1 => EvaluateNode(operands[0]).Negate(),
            "And" when operands?.Count > 0 => ConditionResult.And([.. operands.Select(EvaluateNode)]),
            "Or" when operands?.Count > 0 => ConditionResult.Or([.. operands.Select(EvaluateNode)]),
            _ => throw new DocumentException(call.Argument.Position, $"`{call.Name}` has wrong arguments", "check them"),
        };
    }

    private static ConditionResult FromBoolean(Element value) =>
        value.FirstUnknown is { } unknown ? ConditionResult.Undecided(unknown) : ConditionResult.Of(value.IsTrue);

    private Node? FindDefinition(string name)
    {
        if (resolver.Template?["Conditions"]?.Node is not MappingNode definitions)
        {
            return null;
        }

        return resolver.FindEntries(definitions, name, StringComparison.Ordinal).LastOrDefault()?.Value;
    }

    // A standalone OpenAPI file may use the conditions of the template that includes it. The user supplies those.
    private ConditionResult EvaluateUndefined(Element condition)
    {
        var name = resolver.Qualify(condition.Text);
        var unknown = new UnknownValue($"condition {name}", name, $"the condition {SafeText.Quote(name)}") { Alias = name };
        return FromBoolean(resolver.Scalar(condition.Position, name, resolver.Values.ValueOrMarker(unknown)));
    }

    private ConditionResult EvaluateNode(Node node)
    {
        resolver.Work.Spend(node.Position);
        return resolver.Work.Nest(node.Position, "conditions", () =>
        {
            if (node is MappingNode { Tag: null, Entries.Count: 1 } mapping && mapping["Condition"] is { } name)
            {
                return Evaluate(new FunctionCall("Condition", name));
            }

            if (FunctionCall.From(node) is { IsConditionFunction: true } call)
            {
                return Evaluate(call);
            }

            return FromBoolean(resolver.Resolve(node, "Condition") ?? resolver.EmptyMapping(node.Position, "Condition"));
        });
    }

    private ConditionResult Compare(string left, string right)
    {
        if (left == right)
        {
            return ConditionResult.True;
        }

        return resolver.Values.FirstUnknownIn(left + right) is { } unknown ? ConditionResult.Undecided(unknown) : ConditionResult.False;
    }

    private string OperandText(Node node)
    {
        var operand = resolver.Resolve(node, "Equals");
        if (operand is null)
        {
            return "";
        }

        return operand.IsScalar ? operand.NormalizedText : string.Join(',', operand.Texts);
    }
}

using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Sources;

/// <summary>True, false, or undecided for want of <paramref name="Cause"/>.</summary>
internal readonly record struct Truth(bool Holds, Unknown? Cause = null);

/// <summary>A template's <c>Conditions</c>. What cannot be decided is never taken as false.</summary>
internal sealed class Conditions(Source source)
{
    private const int MaxNesting = 2 * Document.MaxDepth;

    private readonly Dictionary<string, Truth> _decided = [];
    private int _nesting;

    /// <summary>Whether a resource is created.</summary>
    public bool Allow(Element resource) => resource["Condition"] is not { } condition
        || (Named(condition) is var truth && truth.Cause is null ? truth.Holds : throw condition.Undecided(truth.Cause));

    public Truth Named(Element condition)
    {
        var name = condition.Known;
        if (!_decided.TryGetValue(name, out var truth))
        {
            var definition = (source.Template?["Conditions"]?.Node as MappingNode) is { } all
                ? source.EntriesNamed(all, name).LastOrDefault(entry => entry.Key.Text == name)?.Value
                : null;
            truth = _decided[name] = definition is null ? Outside(condition) : Evaluate(definition);
        }

        return truth;
    }

    public Truth Apply(string function, Node argument) => (function, (argument as SequenceNode)?.Items) switch
    {
        ("Condition", null) => Named(new Element(argument, function, source)),
        ("Equals", [var left, var right]) => Equal(Text(left), Text(right)),
        ("Not", [var inner]) when Evaluate(inner) is var truth => truth with { Holds = !truth.Holds },
        ("And", [_, ..] parts) => Combine(parts, decisive: false),
        ("Or", [_, ..] parts) => Combine(parts, decisive: true),
        _ => throw new DocumentException(argument.Position, $"`{function}` has wrong arguments", "check them"),
    };

    // An OpenAPI file names the conditions of a template that is not at hand.
    private Truth Outside(Element condition)
    {
        var unknown = new Unknown($"condition {condition.Text}", condition.Text, $"the condition {SafeText.Quote(condition.Text)}");
        return Of(source.Scalar(condition.Position, condition.Text, source.Values.Text(unknown with { Alias = condition.Text })));
    }

    private Truth Of(Element flag) => source.Values.First(flag.Text) is { } cause ? new Truth(false, cause) : new Truth(flag.Flag);

    private Truth Evaluate(Node node)
    {
        source.Spend(node.Position, 1);
        if (_nesting >= MaxNesting)
        {
            throw new DocumentException(node.Position, $"conditions form a cycle, or a chain of more than {MaxNesting}", "break it");
        }

        _nesting++;
        try
        {
            return node is MappingNode { Tag: null, Entries: [{ Key.Text: "Condition" } named] } ? Apply("Condition", named.Value)
                : Intrinsics.AsCall(node) is (("Equals" or "And" or "Or" or "Not" or "Condition") and var function, var argument)
                    ? Apply(function, argument)
                : Of(source.Resolve(node, "Condition") ?? source.Empty(node.Position, "Condition"));
        }
        finally
        {
            _nesting--;
        }
    }

    private Truth Combine(IReadOnlyList<Node> parts, bool decisive)
    {
        var truths = parts.Select(Evaluate).ToList();
        return truths.Contains(new Truth(decisive))
            ? new Truth(decisive)
            : new Truth(!decisive, truths.Find(truth => truth.Cause is not null).Cause);
    }

    private Truth Equal(string left, string right) => left == right ? new Truth(true) : new Truth(false, source.Values.First(left + right));

    // YAML's `True` is a boolean, which CloudFormation compares as `true`.
    private string Text(Node node) => source.Resolve(node, "Equals") switch
    {
        null => "",
        { Node: ScalarNode { IsPlain: true, Text: "True" or "TRUE" or "False" or "FALSE" } flag } => flag.Text.ToLowerInvariant(),
        var value => string.Join(',', value.Texts),
    };
}

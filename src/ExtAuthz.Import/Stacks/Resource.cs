using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Stacks;

/// <param name="Id">The logical id.</param>
/// <param name="Type">Such as <c>AWS::ApiGateway::RestApi</c>.</param>
/// <param name="Key">Where the resource is declared.</param>
/// <param name="Definition">The mapping with its type, condition and properties.</param>
internal sealed record Resource(string Id, string Type, Element Key, Element Definition)
{
    public Element Properties => Definition["Properties"] ?? Definition.EmptyMapping(Id);

    /// <summary>False only if its condition is known to be false.</summary>
    public bool MayBeCreated => Definition["Condition"] is not { } condition || !Evaluate(condition).IsFalse;

    /// <summary>Throws if its condition is undecided.</summary>
    public bool IsCreated()
    {
        if (Definition["Condition"] is not { } condition)
        {
            return true;
        }

        var result = Evaluate(condition);
        return result.DependsOn is { } unknown ? throw condition.UnknownValueError(unknown) : result.IsTrue;
    }

    private static ConditionResult Evaluate(Element condition) => condition.Resolver.Conditions.EvaluateNamed(condition);
}

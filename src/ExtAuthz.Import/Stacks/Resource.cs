using ExtAuthz.Import.Resolving;

namespace ExtAuthz.Import.Stacks;

/// <param name="Id">The logical id, after those of the nested stacks that contain it: <c>Orders.Api</c>.</param>
/// <param name="Type">Such as <c>AWS::ApiGateway::RestApi</c>.</param>
/// <param name="Key">Where the resource is declared.</param>
/// <param name="Definition">The mapping with its type, condition and properties.</param>
/// <param name="ParentStack">The nested stack that contains it. Null in the root template.</param>
internal sealed record Resource(string Id, string Type, Element Key, Element Definition, Resource? ParentStack)
{
    public Element Properties => Definition["Properties"] ?? Definition.EmptyMapping(Id);

    /// <summary>False only if a condition is known to be false.</summary>
    public bool MayBeCreated => Conditions().All(condition => !Evaluate(condition).IsFalse);

    /// <summary>Throws if a condition is undecided.</summary>
    public bool IsCreated()
    {
        if (!MayBeCreated)
        {
            return false;
        }

        foreach (var condition in Conditions())
        {
            if (Evaluate(condition).DependsOn is { } unknown)
            {
                throw condition.UnknownValueError(unknown);
            }
        }

        return true;
    }

    /// <summary>For the API that the user imports: it exists, so its undecided conditions are true.</summary>
    public void AssumeCreated()
    {
        foreach (var condition in Conditions().Where(condition => Evaluate(condition).DependsOn is not null))
        {
            condition.AddNote($"the condition {SafeText.Quote(condition.Text)} is assumed to be true, because the API needs it");
            condition.Resolver.Conditions.AssumeTrue(condition.Text);
        }
    }

    private static ConditionResult Evaluate(Element condition) => condition.Resolver.Conditions.EvaluateNamed(condition);

    /// <summary>Its own condition, and those of the stacks that contain it.</summary>
    private IEnumerable<Element> Conditions()
    {
        for (var resource = this; resource is not null; resource = resource.ParentStack)
        {
            if (resource.Definition["Condition"] is { } condition)
            {
                yield return condition;
            }
        }
    }
}

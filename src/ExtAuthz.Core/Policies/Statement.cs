namespace ExtAuthz.Core.Policies;

internal enum Effect
{
    Allow,
    Deny,
}

/// <summary>One compiled statement of a policy.</summary>
internal sealed class Statement
{
    /// <summary>Its place in the policy, from 1.</summary>
    public required int Number { get; init; }

    public required Effect Effect { get; init; }

    /// <summary>Null in an identity policy.</summary>
    public required Principals? Principals { get; init; }

    public required Actions Actions { get; init; }

    public required PolicyText[] Resources { get; init; }

    public required bool IsNotResource { get; init; }

    public required Condition[] Conditions { get; init; }

    public bool Applies(IPolicyRequest request)
    {
        if (!Actions.CoversInvoke || Principals?.Covers(request.PrincipalArn) == false)
        {
            return false;
        }

        try
        {
            return CoversResource(request) && ConditionsHold(request);
        }
        catch (PolicyException error)
        {
            throw error.InStatement(Number);
        }
    }

    // Neither loop stops early: a value that cannot be evaluated must fail the policy wherever it is in its list.
    private bool CoversResource(IPolicyRequest request)
    {
        var arn = request.Resource;
        var anyMatches = false;
        foreach (var resource in Resources)
        {
            anyMatches |= resource.MatchesArn(arn, request);
        }

        return anyMatches != IsNotResource;
    }

    private bool ConditionsHold(IPolicyRequest request)
    {
        var allHold = true;
        foreach (var condition in Conditions)
        {
            allHold &= condition.Holds(request);
        }

        return allHold;
    }
}

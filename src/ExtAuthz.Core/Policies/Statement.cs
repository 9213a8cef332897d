namespace ExtAuthz.Core.Policies;

internal enum Effect
{
    Allow,
    Deny,
}

/// <summary>One compiled statement of a policy.</summary>
internal sealed record Statement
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

    public bool IsAllowWithExceptions => Effect == Effect.Allow && IsNotResource && Actions.CoversInvoke;

    public PolicyVerdict Evaluate(PolicyEvaluation evaluation)
    {
        if (!Applies(evaluation))
        {
            return PolicyVerdict.NoMatch;
        }

        if (Effect == Effect.Deny)
        {
            return PolicyVerdict.Deny;
        }

        return Principals?.CoversOnlyByAccount(evaluation.Caller) == true ? PolicyVerdict.DelegatedToAccount : PolicyVerdict.Allow;
    }

    private bool Applies(PolicyEvaluation evaluation)
    {
        if (!Actions.CoversInvoke || Principals?.Covers(evaluation.Caller) == false)
        {
            return false;
        }

        try
        {
            return CoversResource(evaluation) && ConditionsHold(evaluation);
        }
        catch (PolicyException error)
        {
            throw error.InStatement(Number);
        }
    }

    // Neither loop stops early: a value that cannot be evaluated must fail the policy wherever it is in its list.
    private bool CoversResource(PolicyEvaluation evaluation)
    {
        var anyMatches = false;
        foreach (var resource in Resources)
        {
            anyMatches |= resource.MatchesArn(evaluation.Resource, evaluation);
        }

        return anyMatches != IsNotResource;
    }

    private bool ConditionsHold(PolicyEvaluation evaluation)
    {
        var allHold = true;
        foreach (var condition in Conditions)
        {
            allHold &= condition.Holds(evaluation);
        }

        return allHold;
    }
}

namespace ExtAuthz.Core.Policies;

/// <summary>A statement whose actions cover <c>execute-api:Invoke</c>.</summary>
internal sealed class Statement(
    int number, PolicyVerdict effect, Principals? principals, PolicyText[] resources, bool isNotResource, Condition[] conditions)
{
    public PolicyVerdict Effect => effect;

    public bool Applies(IPolicyRequest request)
    {
        if (principals?.Covers(request.PrincipalArn) == false)
        {
            return false;
        }

        try
        {
            return CoversResource(request) && ConditionsHold(request);
        }
        catch (PolicyException error)
        {
            throw new PolicyException($"statement {number}: {error.Message}");
        }
    }

    // Neither loop stops early: a value that cannot be evaluated must fail wherever it stands in its list.
    private bool CoversResource(IPolicyRequest request)
    {
        var arn = request.Resource;
        var isListed = false;
        foreach (var resource in resources)
        {
            isListed |= resource.MatchesArn(arn, request);
        }

        return isListed != isNotResource;
    }

    private bool ConditionsHold(IPolicyRequest request)
    {
        var hold = true;
        foreach (var condition in conditions)
        {
            hold &= condition.Holds(request);
        }

        return hold;
    }
}

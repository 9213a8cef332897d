using ExtAuthz.Core.Context;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Permissions;

/// <summary>What one policy says of a request, over every ARN that the request may be served as.</summary>
internal static class PolicyVerdicts
{
    // One for each override header. A request with more is denied, since each costs an evaluation.
    private const int MaxOverrides = 3;

    /// <summary>The backend may honor a method override, so an allow has to cover that method too.</summary>
    /// <exception cref="PolicyException">The policy cannot be evaluated.</exception>
    public static PolicyVerdict Of(PolicyDocument policy, CheckContext context)
    {
        var verdict = OfOneMethod(policy, context, context);
        if (MethodAliases.Overrides(context.Request) is not { } overrides)
        {
            return verdict;
        }

        if (overrides.Count > MaxOverrides)
        {
            return PolicyVerdict.Deny;
        }

        foreach (var method in overrides)
        {
            var overridden = WithResource(context, context.MethodArn(method));
            verdict = Stricter(verdict, OfOneMethod(policy, context, overridden));
        }

        return verdict;
    }

    private static PolicyVerdict Stricter(PolicyVerdict first, PolicyVerdict second)
    {
        if (first == PolicyVerdict.Deny || second == PolicyVerdict.Deny)
        {
            return PolicyVerdict.Deny;
        }

        return first == PolicyVerdict.Allow && second == PolicyVerdict.Allow ? PolicyVerdict.Allow : PolicyVerdict.NoMatch;
    }

    // AWS documents API/STAGE/$default as the ARN of a signed request on that route, so policies may name either.
    private static PolicyVerdict OfOneMethod(PolicyDocument policy, CheckContext context, IPolicyRequest request)
    {
        var verdict = policy.Evaluate(request);
        var isSignedDefault = context.RouteKey == RouteKey.Default && context.Identity?.Signer is not null;
        if (verdict == PolicyVerdict.Deny || !isSignedDefault)
        {
            return verdict;
        }

        var asDefault = policy.Evaluate(WithResource(context, $"{context.Api.Arn}/{context.Stage?.Name}/$default"));
        return asDefault == PolicyVerdict.NoMatch ? verdict : asDefault;
    }

    private static PolicyRequest WithResource(CheckContext context, string resource) =>
        PolicyRequest.CopyOf(context) with { Resource = resource };
}

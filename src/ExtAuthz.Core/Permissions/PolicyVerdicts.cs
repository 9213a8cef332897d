using ExtAuthz.Core.Context;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Permissions;

/// <summary>What one policy says of a request, over every ARN that the request may be served as.</summary>
internal static class PolicyVerdicts
{
    // A request that names more is denied, since each costs an evaluation.
    private const int MaxOverrides = 3;

    /// <summary>The backend may honor a method override, so an allow has to cover that method too.</summary>
    /// <exception cref="PolicyException">The policy cannot be evaluated.</exception>
    public static PolicyVerdict Of(PolicyDocument policy, CheckContext context)
    {
        var verdict = OfOneArn(policy, context, context.RouteKey, context);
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
            var overridden = PolicyRequest.CopyOf(context) with { Resource = context.MethodArn(method) };
            verdict = Stricter(verdict, OfOneArn(policy, context, context.RouteKey, overridden));
        }

        return verdict;
    }

    /// <summary>AWS documents API/STAGE/$default as the ARN of a signed request on that route, so policies may name either.</summary>
    /// <exception cref="PolicyException">The policy cannot be evaluated.</exception>
    public static PolicyVerdict OfOneArn(PolicyDocument policy, CheckContext context, RouteKey? route, IPolicyRequest request)
    {
        var verdict = policy.Evaluate(request);
        var isSignedDefault = route == RouteKey.Default && request.PrincipalArn is not null;
        if (!isSignedDefault)
        {
            return verdict;
        }

        var defaultArn = $"{context.Api.Arn}/{context.Stage?.Name}/$default";
        var asDefault = policy.Evaluate(PolicyRequest.CopyOf(request) with { Resource = defaultArn });
        return asDefault > verdict ? asDefault : verdict;
    }

    private static PolicyVerdict Stricter(PolicyVerdict first, PolicyVerdict second)
    {
        if (first == PolicyVerdict.Deny || second == PolicyVerdict.Deny)
        {
            return PolicyVerdict.Deny;
        }

        return first < second ? first : second;
    }
}

using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Decisions;

/// <summary>What one policy says of a request, over every ARN that the request may stand for.</summary>
internal static class PolicyVerdicts
{
    // One for each override header. More are denied unread, since each costs an evaluation.
    private const int MaxOverrides = 3;

    /// <summary>The backend may honour a method override, so an allow has to cover that method too.</summary>
    /// <exception cref="PolicyException">The policy cannot be evaluated.</exception>
    public static PolicyVerdict Of(PolicyDocument policy, Check check)
    {
        var verdict = OfOneMethod(policy, check, check);
        if (MethodAliases.Overrides(check.Request) is not { } overrides)
        {
            return verdict;
        }

        if (overrides.Count > MaxOverrides)
        {
            return PolicyVerdict.Deny;
        }

        foreach (var method in overrides)
        {
            var other = OfOneMethod(policy, check, new WithResource(check, check.ApiType.MethodArn(check, method)));
            verdict = verdict == PolicyVerdict.Deny || other == PolicyVerdict.Allow ? verdict : other;
        }

        return verdict;
    }

    // AWS documents API/STAGE/$default as the ARN of a signed request on that route, so policies may name either.
    private static PolicyVerdict OfOneMethod(PolicyDocument policy, Check check, IPolicyRequest request)
    {
        var verdict = policy.Evaluate(request);
        if (verdict == PolicyVerdict.Deny || check.Route is not { Authorizer: IamConfig } route || route.Key != RouteKey.Default)
        {
            return verdict;
        }

        var asDefault = policy.Evaluate(new WithResource(check, $"{check.Api.Arn}/{check.Stage?.Name}/$default"));
        return asDefault == PolicyVerdict.NoMatch ? verdict : asDefault;
    }

    private sealed class WithResource(Check check, string resource) : IPolicyRequest
    {
        public string Resource => resource;

        public string? PrincipalArn => check.PrincipalArn;

        public string? SourceIp => check.SourceIp;

        public DateTimeOffset Now => check.Now;

        public bool SecureTransport => check.SecureTransport;

        public string? UserAgent => check.UserAgent;

        public string? Referer => check.Referer;
    }
}

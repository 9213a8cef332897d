using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Permissions;

/// <summary>Evaluates the caller's policy and the API's resource policy for a request. Neither verdict is ever cached.</summary>
internal sealed class InvokePermission(PolicyDocument? resourcePolicy)
{
    private const string ResourcePolicyName = "api.resourcePolicy";

    /// <summary>Runs before the authorizer, so that a denied address costs no call. A signed caller is not known yet.</summary>
    public Denial? CheckDenies(CheckContext context, Route route)
    {
        if (route.Authorizer is { ProvidesAwsPrincipal: true })
        {
            return null;
        }

        if (Evaluate(resourcePolicy, ResourcePolicyName, context, out var verdict) is { } failure)
        {
            return failure;
        }

        return verdict == PolicyVerdict.Deny ? Describe(PolicyDenialKind.ResourceDeny, context, verdict) : null;
    }

    /// <summary>Runs after the authorizer.</summary>
    public Denial? Check(CheckContext context, Route route)
    {
        if (Evaluate(resourcePolicy, ResourcePolicyName, context, out var resourceVerdict) is { } resourceFailure)
        {
            return resourceFailure;
        }

        if (Evaluate(context.Identity?.Policy, CallersPolicyName(context), context, out var callerVerdict) is { } callerFailure)
        {
            return callerFailure;
        }

        var kind = PermissionTable.FindDenial(context.Api, route, context.Identity, callerVerdict, resourceVerdict);
        return kind is null ? null : Describe(kind.Value, context, resourceVerdict);
    }

    /// <summary>The verdict is null when there is no policy.</summary>
    private static Denial? Evaluate(PolicyDocument? policy, string name, CheckContext context, out PolicyVerdict? verdict)
    {
        verdict = null;
        if (policy is null)
        {
            return null;
        }

        try
        {
            verdict = PolicyVerdicts.Of(policy, context);
            context.Explanation?.Note("policy", $"{name} says {verdict} for {context.Resource}");
            return null;
        }
        catch (PolicyException error)
        {
            return new Denial(Reason.AuthorizerFailed, $"{name} cannot be evaluated: {error.Message}");
        }
    }

    private static string CallersPolicyName(CheckContext context) =>
        context.Identity is { AuthorizerDecidesAccess: true } ? "the function's policy" : "the principal's policy";

    private static Denial Describe(PolicyDenialKind kind, CheckContext context, PolicyVerdict? resourceVerdict)
    {
        var arn = SafeText.Quote(context.Resource);
        if (MethodAliases.Overrides(context.Request) is not null)
        {
            arn += " with its method override";
        }

        var detail = kind switch
        {
            PolicyDenialKind.ResourceDeny => $"{ResourcePolicyName} denies {arn}",
            PolicyDenialKind.NoResourceAllow => $"{ResourcePolicyName} does not allow {arn}",
            PolicyDenialKind.ExplicitDeny => $"{CallersPolicyName(context)} denies {arn}",
            PolicyDenialKind.NoAllow => DescribeNoAllow(arn, context, resourceVerdict),
        };
        return new Denial(Reason.PolicyDenied, detail) { Policy = kind };
    }

    private static string DescribeNoAllow(string arn, CheckContext context, PolicyVerdict? resourceVerdict)
    {
        if (context.Identity?.Signer is null)
        {
            var cacheHint = context.CacheHit == true ? "; it was cached from an earlier request, and must cover every route" : "";
            return $"{CallersPolicyName(context)} does not allow {arn}{cacheHint}";
        }

        var isDelegated = resourceVerdict == PolicyVerdict.DelegatedToAccount;
        var delegationHint = isDelegated ? $"; {ResourcePolicyName} names only the caller's account, which is not enough" : "";
        return $"neither the principal's policy nor grantInvoke allows {arn}{delegationHint}";
    }
}

using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Permissions;

/// <summary>
/// Combines the caller's policy with the API's resource policy. Neither verdict is ever cached.
/// See https://docs.aws.amazon.com/apigateway/latest/developerguide/apigateway-authorization-flow.html.
/// </summary>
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

        return verdict == PolicyVerdict.Deny ? ResourceDeny(context) : null;
    }

    /// <summary>Runs after the authorizer.</summary>
    public Denial? Check(CheckContext context, Route route)
    {
        var identity = context.Identity;
        var ownName = identity is { AuthorizerDecidesAccess: true } ? "the function's policy" : "the principal's policy";
        if (Evaluate(resourcePolicy, ResourcePolicyName, context, out var resourceVerdict) is { } resourceFailure)
        {
            return resourceFailure;
        }

        if (Evaluate(identity?.Policy, ownName, context, out var ownVerdict) is { } ownFailure)
        {
            return ownFailure;
        }

        if (resourceVerdict == PolicyVerdict.Deny)
        {
            return ResourceDeny(context);
        }

        if (ownVerdict == PolicyVerdict.Deny)
        {
            return new Denial(Reason.PolicyDenied, $"{ownName} denies {Arn(context)}") { Policy = PolicyDenialKind.ExplicitDeny };
        }

        var resourceAllows = resourceVerdict == PolicyVerdict.Allow;
        var ownAllows = ownVerdict == PolicyVerdict.Allow;
        if (identity?.Signer is { } signer)
        {
            return CheckSigner(context, signer, ownAllows || IsGranted(route, signer), resourceAllows);
        }

        if (identity is { AuthorizerDecidesAccess: true })
        {
            var isAllowed = identity.Policy is null || ownAllows || resourceAllows;
            return isAllowed ? null : new Denial(Reason.PolicyDenied, $"{ownName} does not allow {Arn(context)}{CachedHint(context)}");
        }

        return resourcePolicy is null || resourceAllows ? null : NoResourceAllow(context);
    }

    private static bool IsGranted(Route route, AwsSigner signer) =>
        route.Access.GrantInvoke.Any(grant => Wildcard.IsMatch(grant, signer.Arn));

    private static Denial? Evaluate(PolicyDocument? policy, string name, CheckContext context, out PolicyVerdict verdict)
    {
        verdict = PolicyVerdict.NoMatch;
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

    private static string CachedHint(CheckContext context) =>
        context.CacheHit == true ? "; it was cached from an earlier request, and must cover every route" : "";

    private static string Arn(CheckContext context)
    {
        var arn = SafeText.Quote(context.Resource);
        return MethodAliases.Overrides(context.Request) is null ? arn : $"{arn} with its method override";
    }

    private static Denial ResourceDeny(CheckContext context) =>
        new(Reason.PolicyDenied, $"{ResourcePolicyName} denies {Arn(context)}") { Policy = PolicyDenialKind.ResourceDeny };

    private static Denial NoResourceAllow(CheckContext context) =>
        new(Reason.PolicyDenied, $"{ResourcePolicyName} does not allow {Arn(context)}") { Policy = PolicyDenialKind.NoResourceAllow };

    private Denial? CheckSigner(CheckContext context, AwsSigner signer, bool ownAllows, bool resourceAllows)
    {
        // A caller from another account needs both sides to agree.
        var needsBoth = resourcePolicy is not null && signer.AccountId != context.Api.AccountId;
        if (!ownAllows && (needsBoth || !resourceAllows))
        {
            return new Denial(Reason.PolicyDenied, $"neither the principal's policy nor grantInvoke allows {Arn(context)}");
        }

        return needsBoth && !resourceAllows ? NoResourceAllow(context) : null;
    }
}

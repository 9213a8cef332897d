using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Decisions;

/// <summary>Weighs the caller's policy against the API's resource policy, by API Gateway's table. Neither verdict is ever cached.</summary>
internal static class InvokePermission
{
    /// <summary>Before the authorizer, so that a denied address costs no call. A signed caller is judged once it is known.</summary>
    public static Refusal? CheckDenies(Check check, Route route) => check.Api.ResourcePolicy is null || route.Authorizer is IamConfig
        ? null
        : Evaluate(check.Api.ResourcePolicy, "api.resourcePolicy", check, out var verdict)
            ?? (verdict == PolicyVerdict.Deny ? ResourceDeny(check) : null);

    public static Refusal? Check(Check check, Route route)
    {
        var owner = check.Identity is FunctionIdentity ? "the function's policy" : "the principal's policy";
        var own = PolicyVerdict.NoMatch;
        var failure = Evaluate(check.Api.ResourcePolicy, "api.resourcePolicy", check, out var resource)
            ?? Evaluate(check.Identity?.Policy, owner, check, out own);
        if (failure is not null || resource == PolicyVerdict.Deny)
        {
            return failure ?? ResourceDeny(check);
        }

        if (own == PolicyVerdict.Deny)
        {
            return new Refusal(Reason.PolicyDenied, $"{owner} denies {Arn(check)}") { Policy = PolicyRefusal.ExplicitDeny };
        }

        var resourceAllows = resource == PolicyVerdict.Allow;
        return check.Identity switch
        {
            SignerIdentity signer => CheckSigner(check, signer, own == PolicyVerdict.Allow || IsGranted(route, signer), resourceAllows),
            FunctionIdentity { Policy: not null } when own != PolicyVerdict.Allow && !resourceAllows =>
                new Refusal(Reason.PolicyDenied, $"{owner} does not allow {Arn(check)}{CachedHint(check)}"),
            FunctionIdentity => null,
            _ => check.Api.ResourcePolicy is null || resourceAllows ? null : NoResourceAllow(check),
        };
    }

    private static bool IsGranted(Route route, SignerIdentity signer) =>
        route.GrantInvoke.Any(grant => Wildcard.IsMatch(grant, signer.Arn));

    private static Refusal? CheckSigner(Check check, SignerIdentity signer, bool ownAllows, bool resourceAllows)
    {
        // A caller from another account needs both sides to agree.
        var needsBoth = check.Api.ResourcePolicy is not null && signer.AccountId != check.Api.AccountId;
        if (!ownAllows && (needsBoth || !resourceAllows))
        {
            return new Refusal(Reason.PolicyDenied, $"neither the principal's policy nor grantInvoke allows {Arn(check)}");
        }

        return needsBoth && !resourceAllows ? NoResourceAllow(check) : null;
    }

    private static Refusal? Evaluate(PolicyDocument? policy, string name, Check check, out PolicyVerdict verdict)
    {
        verdict = PolicyVerdict.NoMatch;
        if (policy is null)
        {
            return null;
        }

        try
        {
            verdict = PolicyVerdicts.Of(policy, check);
            check.Explanation?.Note("policy", $"{name} says {verdict} for {check.Resource}");
            return null;
        }
        catch (PolicyException error)
        {
            return new Refusal(Reason.AuthorizerFailed, $"{name} cannot be evaluated: {error.Message}");
        }
    }

    private static string CachedHint(Check check) =>
        check.CacheHit == true ? "; it was cached from an earlier request, and must cover every route" : "";

    private static string Arn(Check check) =>
        SafeText.Quote(check.Resource) + (MethodAliases.Overrides(check.Request) is null ? "" : " with its method override");

    private static Refusal ResourceDeny(Check check) =>
        new(Reason.PolicyDenied, $"api.resourcePolicy denies {Arn(check)}") { Policy = PolicyRefusal.ResourceDeny };

    private static Refusal NoResourceAllow(Check check) =>
        new(Reason.PolicyDenied, $"api.resourcePolicy does not allow {Arn(check)}") { Policy = PolicyRefusal.NoResourceAllow };
}

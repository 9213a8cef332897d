using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.Permissions;

/// <summary>
/// Combines the verdicts of the caller's policy and the resource policy. A null verdict means that there is no such policy.
/// See https://docs.aws.amazon.com/apigateway/latest/developerguide/apigateway-authorization-flow.html.
/// </summary>
internal static class PermissionTable
{
    /// <summary>Null for an allow.</summary>
    public static PolicyDenialKind? FindDenial(ApiInfo api, Route route, Identity? identity, PolicyVerdict? caller, PolicyVerdict? resource)
    {
        if (resource == PolicyVerdict.Deny)
        {
            return PolicyDenialKind.ResourceDeny;
        }

        if (caller == PolicyVerdict.Deny)
        {
            return PolicyDenialKind.ExplicitDeny;
        }

        if (identity?.Signer is { } signer)
        {
            var callerAllows = caller == PolicyVerdict.Allow || route.Access.GrantInvoke.Any(grant => Wildcard.IsMatch(grant, signer.Arn));
            return signer.AccountId == api.AccountId ? InSameAccount(callerAllows, resource) : AcrossAccounts(callerAllows, resource);
        }

        if (identity is { AuthorizerDecidesAccess: true })
        {
            var eitherAllows = caller is null or PolicyVerdict.Allow || resource == PolicyVerdict.Allow;
            return eitherAllows ? null : PolicyDenialKind.NoAllow;
        }

        return resource is null or PolicyVerdict.Allow ? null : PolicyDenialKind.NoResourceAllow;
    }

    /// <summary>An Allow for the whole account only delegates to that account's own policies.</summary>
    public static PolicyDenialKind? InSameAccount(bool callerAllows, PolicyVerdict? resource) =>
        callerAllows || resource == PolicyVerdict.Allow ? null : PolicyDenialKind.NoAllow;

    private static PolicyDenialKind? AcrossAccounts(bool callerAllows, PolicyVerdict? resource)
    {
        if (!callerAllows)
        {
            return PolicyDenialKind.NoAllow;
        }

        return resource == PolicyVerdict.NoMatch ? PolicyDenialKind.NoResourceAllow : null;
    }
}

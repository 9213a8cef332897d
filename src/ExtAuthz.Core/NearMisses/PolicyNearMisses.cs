using ExtAuthz.Core.Context;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Permissions;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.NearMisses;

/// <summary>
/// A policy matches one spelling of a method and path. This finds requests that the policies allow as they are spelled,
/// and would deny as a backend may serve them. One instance serves one check.
/// </summary>
internal sealed class PolicyNearMisses(CheckContext context, Route route, PolicyDocument? resourcePolicy)
{
    // A request that needs more is treated as denied.
    private const int MaxEvaluations = 64;

    private int _evaluations;

    public Denial? Check(BackendRoutes backend)
    {
        if (backend.FindBypassed(context, route, IsDeniedOn) is { } other)
        {
            return new Denial(
                Reason.NearMiss, $"`{route.Key}` would forward this request to `{other.Key}`, which a policy does not allow this caller");
        }

        if (route.Key != RouteKey.Connect && HasDeniedSpelling())
        {
            return new Denial(Reason.NearMiss, "a policy denies another spelling of this method and path, which a backend may serve alike");
        }

        return null;
    }

    /// <summary>The path with which a client would reach this view of the backend through that route. It has no leading slash.</summary>
    private static string PathThrough(Route other, BackendView view)
    {
        List<string> segments = [];
        foreach (var segment in other.Key.Pattern.Segments)
        {
            var place = segment.IsLiteral ? -1 : other.BackendPath.PlaceOf(segment.Text);
            segments.Add(place < 0 ? segment.Text : view.Segments[place]);
        }

        var backendPattern = other.BackendPath.Pattern;
        if (!other.Key.Pattern.IsFull)
        {
            segments.Add(string.Join('/', view.Segments.Skip(backendPattern.Segments.Length)));
        }

        return string.Join('/', segments);
    }

    private bool IsDeniedOn(Route other, string method, BackendView view)
    {
        var arnHasTrailingSlash = other.Key.Pattern.HasTrailingSlash && !context.Path.IgnoresTrailingSlash;
        return IsDenied(other, method, PathThrough(other, view) + (arnHasTrailingSlash ? "/" : ""));
    }

    private bool IsDenied(Route target, string method, string path)
    {
        // The caller's own policy has no say on an open route.
        var identity = target.Authorizer is null ? null : context.Identity;
        var request = RequestFor(method, path) with { PrincipalArn = identity?.Signer?.Arn };
        return Evaluate(() =>
        {
            var callerVerdict = VerdictOf(identity?.Policy, target, request);
            var resourceVerdict = VerdictOf(resourcePolicy, target, request);
            return PermissionTable.FindDenial(context.Api, target, identity, callerVerdict, resourceVerdict) is not null;
        });
    }

    private PolicyVerdict? VerdictOf(PolicyDocument? policy, Route target, PolicyRequest request) =>
        policy is null ? null : PolicyVerdicts.OfOneArn(policy, context, target.Key, request);

    // Covers the paths that have no route of their own.
    private bool HasDeniedSpelling()
    {
        var views = BackendViews.Of(context.Path, context.Path.EndsInSlash);
        foreach (var view in views)
        {
            if (view.HasTraversal && IsDenied(route, context.Request.Method, string.Join('/', view.Segments)))
            {
                return true;
            }
        }

        return HasDeniedSpelling(resourcePolicy, views) || HasDeniedSpelling(context.Identity?.Policy, views);
    }

    private bool HasDeniedSpelling(PolicyDocument? policy, IReadOnlyList<BackendView> views)
    {
        if (policy is null)
        {
            return false;
        }

        // The pipeline has evaluated this policy for this request already, so it does not throw.
        return (policy.DeniesByPath && AnySpelling(views, policy.DeniesIgnoringCase))
            || (policy.AllowsOnlyWithExceptions(context) && AnySpelling(views, policy.ExceptsIgnoringCase));
    }

    private bool AnySpelling(IReadOnlyList<BackendView> views, Func<IPolicyRequest, bool> isDenied)
    {
        foreach (var method in MethodsToTry())
        {
            foreach (var path in views.SelectMany(LowerCasePaths).Distinct())
            {
                if (Evaluate(() => isDenied(RequestFor(method, path))))
                {
                    return true;
                }
            }
        }

        return false;
    }

    // What a route key spells out is meant: a literal path is no misspelling, and a HEAD route has a handler of its own.
    private IEnumerable<string> MethodsToTry()
    {
        var pattern = route.Key.Pattern;
        var aliases = MethodAliases.Of(context.Request)
            .Where(alias => alias.IsOverride || pattern.Method != "HEAD")
            .Select(alias => alias.Method);
        var isLiteralPath = pattern.IsFull && route.Key.Variables.Length == 0;
        return isLiteralPath ? aliases : aliases.Prepend(context.Request.Method);
    }

    private IEnumerable<string> LowerCasePaths(BackendView view)
    {
        var path = string.Join('/', view.FoldedSegments()).ToLowerInvariant();
        return view.HasTrailingSlash && path.Length > 0 && !context.Path.IgnoresTrailingSlash ? [path, path + "/"] : [path];
    }

    private PolicyRequest RequestFor(string method, string path) =>
        PolicyRequest.CopyOf(context) with { Resource = $"{context.Api.Arn}/{context.Stage?.Name}/{method}/{path}" };

    // Fails closed.
    private bool Evaluate(Func<bool> isDenied)
    {
        try
        {
            _evaluations++;
            return _evaluations > MaxEvaluations || isDenied();
        }
        catch (PolicyException)
        {
            return true;
        }
    }
}

using ExtAuthz.Core.Paths;
using ExtAuthz.Core.Routing;

namespace ExtAuthz.Core.NearMisses;

/// <summary>Looks for a bypassed route under one view of a request's path.</summary>
/// <param name="route">The route that the router chose.</param>
/// <param name="view">How the backend parses the path.</param>
/// <param name="candidates">The backend's routes that match the view, ignoring case, method and trailing slash.</param>
/// <param name="isProtected">Says which of them count.</param>
internal readonly struct BypassSearch(Route route, BackendView view, List<Route> candidates, IsProtected isProtected)
{
    /// <param name="method">The method that the backend serves the request as.</param>
    /// <param name="leavesRoute">True if the chosen route does not match this view and method. Then wider routes count too.</param>
    public Route? Find(string method, bool leavesRoute)
    {
        Route? shield = null;
        foreach (var other in candidates)
        {
            var pattern = other.BackendPath.Pattern;
            if (other == route || !pattern.Takes(method) || !view.MatchesIgnoringCase(pattern))
            {
                continue;
            }

            var isReached = IsNarrower(other, than: route) || (leavesRoute && !IsCatchAllAboveRoute(pattern));
            if (!isReached || !isProtected(other, method, view))
            {
                continue;
            }

            // The last shield nearly always serves again, which saves a scan of all candidates for each of them.
            if (shield is null || !Shields(shield, other, method))
            {
                shield = FindShield(other, method);
            }

            if (shield is null)
            {
                return other;
            }
        }

        return null;
    }

    /// <summary>
    /// Clients double-encode a slash to get it into a variable, as in <c>/files/a%252Fb</c>. While an unusual view stays under
    /// the route's literal prefix, a catch-all above that prefix does not count.
    /// </summary>
    private bool IsCatchAllAboveRoute(PathPattern pattern)
    {
        if (!view.IsUnusual || view.HasTraversal || pattern.IsFull)
        {
            return false;
        }

        Segment[] prefix = [.. route.BackendPath.Pattern.Segments.TakeWhile(segment => segment.IsLiteral)];
        return pattern.Segments.Length < prefix.Length && view.StartsWith(prefix);
    }

    private Route? FindShield(Route protectedRoute, string method)
    {
        foreach (var candidate in candidates)
        {
            if (Shields(candidate, protectedRoute, method))
            {
                return candidate;
            }
        }

        return null;
    }

    /// <summary>An unprotected route that matches exactly and has priority is where every backend sends the request.</summary>
    private bool Shields(Route candidate, Route protectedRoute, string method)
    {
        var pattern = candidate.BackendPath.Pattern;
        return candidate != route
            && pattern.Takes(method)
            && IsNarrower(candidate, than: protectedRoute)
            && !IsNarrower(protectedRoute, than: candidate)
            && view.MatchesExactly(pattern)
            && !isProtected(candidate, method, view);
    }

    private bool IsNarrower(Route first, Route than)
    {
        var firstPattern = first.BackendPath.Pattern;
        var secondPattern = than.BackendPath.Pattern;
        if (firstPattern.ComparePriority(secondPattern) < 0)
        {
            return true;
        }

        // The router prefers a full match to a greedy one. But it never compared routes that overlap only by a slash or a rewrite.
        var overlapsBySlash = secondPattern.IsFull && view.NeedsTrailingSlashFor(firstPattern);
        var overlapsByRewrite = !first.BackendPath.HasSameLayoutAs(than.BackendPath);
        return (overlapsBySlash || overlapsByRewrite) && firstPattern.CompareFromTheLeft(secondPattern) < 0;
    }
}

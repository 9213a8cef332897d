using ExtAuthz.Core.Context;
using ExtAuthz.Core.Paths;

namespace ExtAuthz.Core.Routing;

/// <summary>Says which routes were considered, and why each lost.</summary>
internal static class RouteExplanation
{
    public static void Write(Explanation explanation, CheckContext context, Route? winner, List<Route> considered)
    {
        if (winner is not null)
        {
            var why = winner.Key == RouteKey.Connect ? "a WebSocket handshake at the stage's root" : Describe(winner.Key.Pattern.Kind);
            explanation.Add("route", $"{winner.Key} wins: {why}");
        }

        considered.Sort((a, b) => a.Key.Pattern.ComparePriority(b.Key.Pattern));
        foreach (var route in considered.Where(route => route != winner))
        {
            explanation.Note("route", $"{route.Key} {WhyNot(route.Key.Pattern, winner, context)}");
        }
    }

    private static string Describe(PatternKind kind) => kind switch
    {
        PatternKind.Full => "a full match",
        PatternKind.Greedy => "a greedy match, and no full one",
        PatternKind.Default => "no other route matches",
    };

    private static string WhyNot(PathPattern loser, Route? winner, CheckContext context)
    {
        if (!loser.Takes(context.Request.Method))
        {
            return "is for another method";
        }

        if (winner is null || !RouteTable.MatchesEnd(loser, context.Path))
        {
            return WhyEndDiffers(loser, context.Path);
        }

        return winner.Key == RouteKey.Connect ? "loses: $connect takes the handshake" : WhyItLoses(loser, winner.Key.Pattern);
    }

    private static string WhyEndDiffers(PathPattern loser, RequestPath path)
    {
        if (loser.HasTrailingSlash)
        {
            return "needs a final /";
        }

        return path.EndsInSlash ? "does not take a final /" : "needs more path";
    }

    private static string WhyItLoses(PathPattern loser, PathPattern winner)
    {
        if (loser.Kind == PatternKind.Default)
        {
            return "loses: it comes last";
        }

        if (winner.Kind != loser.Kind)
        {
            return "loses: a full match beats a greedy one";
        }

        if (winner.HasTrailingSlash != loser.HasTrailingSlash)
        {
            return "loses: the route that agrees on the final / wins";
        }

        if (winner.Segments.Length != loser.Segments.Length)
        {
            return "loses: the longer fixed part wins";
        }

        return winner.CompareFromTheLeft(loser) != 0 ? "loses: the first literal beats a variable" : "loses: a named method beats ANY";
    }
}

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
        _ => "no other route matches",
    };

    private static string WhyNot(PathPattern loser, Route? winner, CheckContext context) => winner?.Key.Pattern switch
    {
        _ when !loser.Takes(context.Request.Method) => "is for another method",
        _ when !RouteTable.FitsEnd(loser, context.Path) => context.Path.EndsInSlash ? "does not take a final /" : "needs more path",
        _ when winner?.Key == RouteKey.Connect => "loses: $connect takes the handshake",
        _ when loser.Kind == PatternKind.Default => "loses: it comes last",
        { } won when won.Kind != loser.Kind => "loses: a full match beats a greedy one",
        { } won when won.Segments.Length != loser.Segments.Length => "loses: the longer fixed part wins",
        { } won when won.CompareFromTheLeft(loser) != 0 => "loses: the first literal beats a variable",
        _ => "loses: a named method beats ANY",
    };
}

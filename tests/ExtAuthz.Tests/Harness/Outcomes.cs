using ExtAuthz.Core.Decisions;

namespace ExtAuthz.Tests.Harness;

/// <summary>A decision as its client or its backend would see it.</summary>
internal static class Outcomes
{
    /// <summary><c>allowed</c>, or status and reason.</summary>
    public static string Verdict(this Decision decision) =>
        decision.Outcome is Reply reply ? $"{reply.Status} {decision.Reason}" : decision.Reason.Name;

    /// <summary>The route that takes the request, or the verdict of a refusal.</summary>
    public static string Routed(this Decision decision) =>
        decision.Outcome is Forward ? decision.Header("x-auth-route")! : decision.Verdict();

    /// <summary>The backend's path and query, or the verdict of a refusal.</summary>
    public static string Target(this Decision decision) =>
        decision.Outcome is Forward forward ? forward.Target ?? decision.Check.Request.Target : decision.Verdict();

    public static string? Header(this Decision decision, string name) => decision.Headers.SingleOrDefault(each => each.Name == name).Value;

    public static string Body(this Decision decision) => Assert.IsType<Reply>(decision.Outcome).Body;

    /// <summary>Applies an allow as Envoy does: a set replaces the client's lines, and removals come last.</summary>
    public static List<Header> BackendHeaders(this Decision decision)
    {
        var forward = Assert.IsType<Forward>(decision.Outcome);
        var sent = decision.Check.Request.Headers.Lines.ToArray().Select(line => new Header(line.Name, line.Text));
        var kept = sent.Where(line => !forward.Set.Exists(set => set.Name == line.Name));
        return [.. kept.Concat(forward.Set).Where(line => !forward.Remove.Contains(line.Name))];
    }
}

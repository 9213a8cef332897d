using ExtAuthz.Core.Apis;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Tests.Harness;

/// <summary>A request with its decision, as the client or the backend would see it.</summary>
internal sealed record Exchange(Request Request, Decision Decision)
{
    public int Status => Decision.Status;

    public Reason Reason => Decision.Reason;

    public string? Detail => Decision.Detail;

    public Outcome Outcome => Decision.Outcome;

    public List<Header> Headers => Decision.Headers;

    public string? Stage => Decision.Stage;

    public bool? CacheHit => Decision.CacheHit;

    /// <summary><c>allowed</c>, or status and reason.</summary>
    public string Verdict() => Outcome is Reply reply ? $"{reply.Status} {Reason.Name}" : Reason.Name;

    /// <summary>The route that takes the request, or the verdict of a denial.</summary>
    public string Routed() => Outcome is Forward ? Header("x-auth-route")! : Verdict();

    /// <summary>The backend's path and query, or the verdict of a denial.</summary>
    public string Target() => Outcome is Forward forward ? forward.Target ?? Request.Target : Verdict();

    public string? Header(string name) => Headers.SingleOrDefault(each => each.Name == name).Value;

    public string Body() => Assert.IsAssignableFrom<Reply>(Outcome).Body;

    /// <summary>Applies an allow as Envoy does: a set replaces the client's lines, and removals come last.</summary>
    public List<Header> BackendHeaders()
    {
        var forward = Assert.IsType<Forward>(Outcome);
        var sent = Request.Headers.Lines.ToArray().Select(line => new Header(line.Name, line.Text));
        var kept = sent.Where(line => !forward.Set.Exists(set => set.Name == line.Name));
        return [.. kept.Concat(forward.Set).Where(line => !forward.Remove.Contains(line.Name))];
    }
}

using ExtAuthz.Demo.Checks;

namespace ExtAuthz.Demo.Scenario;

/// <summary>The decision on a request. The headers are the changes that the backend sees, one per line.</summary>
internal sealed record Outcome(string Route, int Status, string Reason, string Headers = "")
{
    public static Outcome Of(Request request, Answer answer)
    {
        var headers = answer.Allowed ? string.Join('\n', HeaderChanges(request, answer)) : "";
        return new Outcome(answer.Route ?? "", answer.Status, answer.Reason ?? "", headers);
    }

    public override string ToString() => $"{Status} {Reason} on {Route} {Headers.Replace("\n", ", ")}".TrimEnd();

    private static IEnumerable<string> HeaderChanges(Request request, Answer answer)
    {
        var sent = HeaderList.Of(request.ToCheck());
        var arrived = answer.Backend.Headers;

        // x-auth-route is omitted, since it would duplicate the Route column.
        var added = arrived
            .Where(header => header.Name != "x-auth-route" && sent[header.Name] != header.Value)
            .Select(header => $"{header.Name}: {header.Value}");
        var removed = request.Headers
            .Where(header => arrived[header.Name] is null)
            .Select(header => $"{header.Name} removed");
        return added.Concat(removed).Order(StringComparer.Ordinal);
    }
}

internal sealed record TourResult(Request Request, string Caller, Outcome Expected, Outcome Actual)
{
    public bool Passed => Actual == Expected;
}

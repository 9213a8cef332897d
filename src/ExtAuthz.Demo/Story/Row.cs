using ExtAuthz.Demo.Checks;

namespace ExtAuthz.Demo.Story;

/// <summary>What came of a request. The headers are the edits that the backend sees, one to a line.</summary>
internal sealed record Outcome(string Route, int Status, string Reason, string Headers = "")
{
    public static Outcome Of(Request request, Answer answer) =>
        new(answer.Route ?? "", answer.Status, answer.Reason ?? "", answer.Allowed ? string.Join('\n', Edits(request, answer)) : "");

    public override string ToString() => $"{Status} {Reason} on {Route} {Headers.Replace("\n", ", ")}".TrimEnd();

    // x-auth-route is left out, since it would repeat the route's column.
    private static IEnumerable<string> Edits(Request request, Answer answer)
    {
        var sent = HeaderList.Of(request.ToCheck());
        var arrived = answer.Backend.Headers;
        return arrived.Where(header => header.Name != "x-auth-route" && sent[header.Name] != header.Value)
            .Select(header => $"{header.Name}: {header.Value}")
            .Concat(request.Headers.Where(header => arrived[header.Name] is null).Select(header => $"{header.Name} removed"))
            .Order(StringComparer.Ordinal);
    }
}

internal sealed record Row(Request Request, string Caller, Outcome Expected, Outcome Actual)
{
    public bool IsRight => Actual == Expected;
}

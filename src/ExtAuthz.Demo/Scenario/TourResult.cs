namespace ExtAuthz.Demo.Scenario;

/// <summary>What became of a request. <paramref name="Received"/> is what reached a backend, one item per line.</summary>
internal sealed record Outcome(string Route, int Status, string Reason, string Received = "")
{
    public static Outcome Of(GatewayReply reply, Delivery? delivery)
    {
        var received = delivery is null ? [] : delivery.Headers.Where(IsIdentity).Order(StringComparer.Ordinal).Prepend(delivery.Summary);
        return new Outcome(reply.Route, reply.Status, reply.Reason, string.Join('\n', received));
    }

    public override string ToString() => $"{Status} {Reason} on {Route} {Received.Replace("\n", ", ")}".TrimEnd();

    // x-auth-route is omitted, since it would duplicate the Route column.
    private static bool IsIdentity(string header) => header.Split(':')[0] is "x-auth-principal" or "x-auth-scopes" or "x-carrier-tier";
}

internal sealed record TourResult(string Request, string Caller, Outcome Expected, Outcome Actual)
{
    public bool Passed => Actual == Expected;
}

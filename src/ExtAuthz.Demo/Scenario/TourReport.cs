namespace ExtAuthz.Demo.Scenario;

internal static class TourReport
{
    private const string Introduction = """
        order-service has the scopes read, write and admin; reporting has read. A Lambda authorizer lets carriers read parcels.
        """;

    public static string NextSteps(DemoPorts ports)
    {
        var gateway = $"127.0.0.1:{ports.For(DemoPorts.Gateway)}";
        var issuer = $"127.0.0.1:{ports.For(DemoPorts.Issuer)}";
        return $"""

            Everything stays up until Ctrl+C. In another terminal:

              TOKEN=$(curl -s {issuer}/token -d 'grant_type=client_credentials&client_id=reporting&client_secret=demo' | cut -d'"' -f4)
              curl -i {gateway}/orders/42 -H "Authorization: Bearer $TOKEN"
              curl -i {gateway}/orders -X POST -H "Authorization: Bearer $TOKEN"
              curl -i {gateway}/parcels/7 -H 'x-carrier-key: {CarrierAuthorizer.Key}'
              curl -i {gateway}/about

            `extauthz serve` is up too. If you have Envoy, `envoy -c envoy/envoy.yaml` serves the same API on port 8080.

            """;
    }

    public static string Format(IReadOnlyList<TourResult> results)
    {
        var failures = results
            .Where(result => !result.Passed)
            .Select(result => $"WRONG: {result.Request} by {result.Caller} should give {result.Expected}");
        var passed = results.Count(result => result.Passed);
        var summary = $"{passed} of {results.Count} HTTP requests through `extauthz dev` ended as expected.";
        return string.Join('\n', [Introduction, "", .. FormatTable(results), "", .. failures, summary]);
    }

    private static IEnumerable<string> FormatTable(IEnumerable<TourResult> results)
    {
        string[] headings = ["Request", "Caller", "Route", "Status", "Reason", "What the backend received"];
        List<string[]> rows = [headings, .. results.SelectMany(RowsOf)];
        var widths = Enumerable.Range(0, headings.Length).Select(column => rows.Max(row => row[column].Length)).ToArray();
        var underlines = Array.ConvertAll(widths, width => new string('-', width));
        rows.Insert(1, underlines);
        foreach (var row in rows)
        {
            var padded = row.Select((cell, column) => cell.PadRight(widths[column]));
            yield return string.Join("  ", padded).TrimEnd();
        }
    }

    /// <summary>Each header gets a row of its own.</summary>
    private static IEnumerable<string[]> RowsOf(TourResult result)
    {
        var actual = result.Actual;
        var received = actual.Received.Split('\n');
        yield return [result.Request, result.Caller, actual.Route, $"{actual.Status}", actual.Reason, received[0]];
        foreach (var header in received.Skip(1))
        {
            yield return ["", "", "", "", "", "  " + header];
        }
    }
}

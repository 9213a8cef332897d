namespace ExtAuthz.Demo.Scenario;

internal static class TourReport
{
    public const string NextSteps = $$"""

        Everything stays up until Ctrl+C. At the root of the repository, start Envoy:

          envoy -c envoy/envoy.yaml

        Then, in another terminal:

          TOKEN=$(curl -s 127.0.0.1:8090/token -d 'grant_type=client_credentials&client_id=reporting&client_secret=demo' | cut -d'"' -f4)
          curl -i 127.0.0.1:8080/orders/42 -H "Authorization: Bearer $TOKEN"
          curl -i 127.0.0.1:8080/orders -X POST -H "Authorization: Bearer $TOKEN"
          curl -i 127.0.0.1:8080/parcels/7 -H 'x-carrier-key: {{CarrierAuthorizer.Key}}'
          curl -i 127.0.0.1:8080/about
          curl 127.0.0.1:9192/metrics
        """;

    private const string Introduction = """
        order-service has the scopes read, write and admin; reporting has read. A Lambda authorizer lets carriers read parcels.
        """;

    public static string Format(IReadOnlyList<TourResult> results)
    {
        var failures = results
            .Where(result => !result.Passed)
            .Select(result => $"WRONG: {result.Request} by {result.Caller} should give {result.Expected}");
        var summary = $"{results.Count(result => result.Passed)} of {results.Count} gRPC checks were answered as expected.";
        return string.Join('\n', [Introduction, "", .. FormatTable(results), "", .. failures, summary]);
    }

    private static IEnumerable<string> FormatTable(IEnumerable<TourResult> results)
    {
        string[] headings = ["Request", "Caller", "Route", "Status", "Reason", "Injected headers"];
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

    /// <summary>Each header after the first gets a row of its own.</summary>
    private static IEnumerable<string[]> RowsOf(TourResult result)
    {
        var actual = result.Actual;
        var headers = actual.Headers.Split('\n');
        yield return [result.Request.ToString(), result.Caller, actual.Route, $"{actual.Status}", actual.Reason, headers[0]];
        foreach (var header in headers.Skip(1))
        {
            yield return ["", "", "", "", "", header];
        }
    }
}

namespace ExtAuthz.Demo.Story;

internal static class Report
{
    public const string ThingsToTry = $$"""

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

    public static string Of(IReadOnlyList<Row> rows)
    {
        var wrong = rows.Where(row => !row.IsRight).Select(row => $"WRONG: {row.Request} by {row.Caller} should give {row.Expected}");
        var verdict = $"{rows.Count(row => row.IsRight)} of {rows.Count} gRPC checks were answered as expected.";
        return string.Join('\n', [Introduction, "", .. Table(rows), "", .. wrong, verdict]);
    }

    private static IEnumerable<string> Table(IEnumerable<Row> rows)
    {
        List<string[]> lines = [["Request", "Caller", "Route", "Status", "Reason", "Injected headers"], .. rows.SelectMany(Lines)];
        var widths = lines[0].Select((_, column) => lines.Max(cells => cells[column].Length)).ToArray();
        lines.Insert(1, [.. widths.Select(width => new string('-', width))]);
        return lines.Select(cells => string.Join("  ", cells.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd());
    }

    private static IEnumerable<string[]> Lines(Row row) => row.Actual.Headers.Split('\n').Select((header, index) => index == 0
        ? new[] { row.Request.ToString(), row.Caller, row.Actual.Route, $"{row.Actual.Status}", row.Actual.Reason, header }
        : ["", "", "", "", "", header]);
}

using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Cases;

/// <summary>What is null is not compared. A header whose value is null must be absent.</summary>
internal sealed record Expectation(
    int? Status, string? Reason, string? Route, string? Integration, string? BackendPath, (string Name, string? Value)[] Headers)
{
    public IEnumerable<string> Differences(Decision decision)
    {
        var forwarded = decision.Outcome is Forward ? decision.Check : null;
        (string What, string? Expected, string? Found)[] fields =
        [
            ("status", Status is null ? null : $"{Status}", $"{decision.Status}"),
            ("reason", Reason, decision.Reason.Name),
            ("route", Route, decision.Check.Route?.Key.Text),
            ("integration", Integration, forwarded?.Route?.Integration?.Name),
            ("backendPath", BackendPath, forwarded?.BackendPath),
        ];
        return fields
            .Where(each => each.Expected is not null)
            .Concat(Headers.Select(header => (What: header.Name, Expected: header.Value, Found: HeaderOf(decision, header.Name))))
            .Where(each => each.Expected != each.Found)
            .Select(each => $"{each.What}: expected {Show(each.Expected)}, found {Show(each.Found)}");
    }

    // What the backend would get, the client's own headers included: a case that expects a forged one to be gone must be able to fail.
    private static string? HeaderOf(Decision decision, string name) =>
        (string?)decision.Headers.Find(header => header.Name == name).Value
        ?? (decision.Outcome is Forward forward && !forward.Remove.Contains(name) ? decision.Check.Request.Headers[name] : null);

    private static string Show(string? value) => value is null ? "none" : SafeText.Quote(value);
}

using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Core.Cases;

/// <summary>What is null is not compared. A header whose value is null must be absent.</summary>
internal sealed record Expectation(
    int? Status, string? Reason, string? Route, string? Integration, string? BackendPath, (string Name, string? Value)[] Headers)
{
    public List<string> Differences(Request request, Decision decision)
    {
        List<string> differences = [];
        var isForwarded = decision.Outcome is Forward;
        CompareIfExpected("status", Status is null ? null : $"{Status}", $"{decision.Status}");
        CompareIfExpected("reason", Reason, decision.Reason.Name);
        CompareIfExpected("route", Route, decision.Route);
        CompareIfExpected("integration", Integration, decision.ReachesIntegration ? decision.Integration : null);
        CompareIfExpected("backendPath", BackendPath, isForwarded ? decision.BackendPath : null);
        foreach (var (name, value) in Headers)
        {
            Compare(name, value, FindHeader(request, decision, name));
        }

        return differences;

        void CompareIfExpected(string what, string? expected, string? found)
        {
            if (expected is not null)
            {
                Compare(what, expected, found);
            }
        }

        void Compare(string what, string? expected, string? found)
        {
            if (expected != found)
            {
                differences.Add($"{what}: expected {Show(expected)}, found {Show(found)}");
            }
        }
    }

    // What the backend would get, the client's own headers included: a case that expects a forged one to be gone must be able to fail.
    private static string? FindHeader(Request request, Decision decision, string name)
    {
        var index = decision.Headers.FindIndex(header => header.Name == name);
        if (index >= 0)
        {
            return decision.Headers[index].Value;
        }

        var reachesBackend = decision.Outcome is Forward forward && !forward.Remove.Contains(name);
        return reachesBackend ? request.Headers[name] : null;
    }

    private static string Show(string? value) => value is null ? "none" : SafeText.Quote(value);
}

using System.Text.Json;
using ExtAuthz.Core.Decisions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Cases;

/// <summary>One case of <c>extauthz test</c>: a request, what the outside would say of it, and what must come of it.</summary>
internal sealed record TestCase(string Name, Position Position, Request Request, Expectation Expected)
{
    /// <summary>Stands for a token with a good signature.</summary>
    public required JsonElement? Claims { get; init; }

    public required JsonElement? UserInfo { get; init; }

    /// <summary>Stands for the function's answer.</summary>
    public required JsonElement? Answer { get; init; }

    /// <summary>Stands for a good signature by this principal.</summary>
    public required string? Principal { get; init; }
}

/// <summary>What is null is not compared. A header whose value is null must not be set.</summary>
internal sealed record Expectation(int? Status, string? Reason, string? Route, (string Name, string? Value)[] Headers)
{
    public IEnumerable<string> Differences(Decision decision)
    {
        (string What, string? Expected, string? Found)[] fields =
            [("status", $"{Status}", $"{decision.Status}"), ("reason", Reason, decision.Reason.Name), ("route", Route, decision.Check.Route?.Key.Text)];
        return fields
            .Where(each => !string.IsNullOrEmpty(each.Expected))
            .Concat(Headers.Select(header => (What: header.Name, Expected: header.Value, Found: (string?)decision.Headers.Find(each => each.Name == header.Name).Value)))
            .Where(each => each.Expected != each.Found)
            .Select(each => $"{SafeText.OneLine(each.What)}: expected {Show(each.Expected)}, found {Show(each.Found)}");
    }

    private static string Show(string? value) => value is null ? "none" : SafeText.Quote(value);
}

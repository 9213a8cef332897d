namespace ExtAuthz.Core.Context;

internal enum StepOutcome
{
    Passed,
    Noted,
    Refused,
}

internal sealed record Step(string Name, StepOutcome Outcome, string Text);

/// <summary>What each step saw, for <c>explain</c>. Unlike a denial's detail it shows claims, so it never reaches a log.</summary>
internal sealed class Explanation
{
    public List<Step> Steps { get; } = [];

    /// <summary>The values of the route's identity sources, which output must hide.</summary>
    public List<string> Credentials { get; } = [];

    public void Add(string name, string text, bool passed = true) =>
        Steps.Add(new Step(name, passed ? StepOutcome.Passed : StepOutcome.Refused, text));

    public void Note(string name, string text) => Steps.Add(new Step(name, StepOutcome.Noted, text));
}

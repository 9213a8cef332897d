namespace ExtAuthz.Core.Decisions;

internal enum StepOutcome
{
    Passed,
    Noted,
    Refused,
}

internal sealed record Step(string Name, StepOutcome Outcome, string Text);

/// <summary>What each stage saw, for <c>explain</c>. Unlike a refusal's detail it shows claims, so it never reaches a log.</summary>
internal sealed class Explanation
{
    public List<Step> Steps { get; } = [];

    public void Add(string name, string text, bool passed =
        true) => Steps.Add(new Step(name, passed ? StepOutcome.Passed : StepOutcome.Refused, text));

    public void Note(string name, string text) => Steps.Add(new Step(name, StepOutcome.Noted, text));
}

using ExtAuthz.Import.Values;

namespace ExtAuthz.Import.Resolving;

/// <summary>True, false, or undecided because it depends on an unknown value.</summary>
internal sealed record ConditionResult
{
    private ConditionResult()
    {
    }

    public static ConditionResult True { get; } = new() { IsTrue = true };

    public static ConditionResult False { get; } = new() { IsFalse = true };

    public bool IsTrue { get; private init; }

    public bool IsFalse { get; private init; }

    /// <summary>Set only if the result is undecided.</summary>
    public UnknownValue? DependsOn { get; private init; }

    public static ConditionResult Of(bool value) => value ? True : False;

    public static ConditionResult Undecided(UnknownValue dependsOn) => new() { DependsOn = dependsOn };

    public static ConditionResult And(List<ConditionResult> operands) =>
        operands.Contains(False) ? False : FirstUndecided(operands) ?? True;

    public static ConditionResult Or(List<ConditionResult> operands) =>
        operands.Contains(True) ? True : FirstUndecided(operands) ?? False;

    public ConditionResult Negate() => DependsOn is null ? Of(IsFalse) : this;

    private static ConditionResult? FirstUndecided(List<ConditionResult> operands) =>
        operands.Find(operand => operand.DependsOn is not null);
}

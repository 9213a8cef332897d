using ExtAuthz.Core.Context;
using ExtAuthz.Core.Expressions;

namespace ExtAuthz.Core.Rules;

/// <summary>The test of a rule. What it cannot judge does not hold.</summary>
internal interface IValueTest
{
    const string OtherValue = "the request has another value";
    const string NotText = "the value is an object or a nested list, which cannot be compared";

    /// <summary>The operands that are not constants.</summary>
    IReadOnlyList<Template> Expressions => [];

    /// <summary>True if the test is safe for a header with commas: it looks at every part, or its constants have commas too.</summary>
    bool AllowsJoinedHeaders => false;

    /// <summary>Why the value fails, or null if it passes.</summary>
    string? FindFailure(RuleValue subject, CheckContext context);
}

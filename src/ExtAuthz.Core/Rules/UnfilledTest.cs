using ExtAuthz.Core.Context;

namespace ExtAuthz.Core.Rules;

/// <summary>Stands in for a test whose operand has an empty or mistyped placeholder. It always fails.</summary>
internal sealed class UnfilledTest : IValueTest
{
    public const string Why = "it has an empty or unfilled placeholder, as `extauthz validate` shows";

    public string FindFailure(RuleValue subject, CheckContext context) => Why;
}

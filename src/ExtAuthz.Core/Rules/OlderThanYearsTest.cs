using System.Globalization;
using ExtAuthz.Core.Context;

namespace ExtAuthz.Core.Rules;

/// <summary>
/// Holds from the birthday on, in UTC. OpenID Connect allows a year alone, taken as its last day, and year 0000, which fails.
/// </summary>
internal sealed class OlderThanYearsTest(int years) : IValueTest
{
    public string? FindFailure(RuleValue subject, CheckContext context)
    {
        var text = subject.Value.Scalar;
        var date = text?.Length == 4 ? text + "-12-31" : text;
        if (!DateOnly.TryParseExact(date, "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var born))
        {
            return "the value is not a date";
        }

        var latestBirthday = DateOnly.FromDateTime(context.Now.UtcDateTime).AddYears(-years);
        return born <= latestBirthday ? null : IValueTest.OtherValue;
    }
}

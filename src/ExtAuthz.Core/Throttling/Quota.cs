namespace ExtAuthz.Core.Throttling;

internal enum QuotaPeriod
{
    Day,
    Week,
    Month,
}

internal sealed record Quota(long Limit, QuotaPeriod Period)
{
    /// <summary>The first day of the period that contains this time. Days start at midnight UTC, and weeks on Sunday.</summary>
    public DateOnly PeriodStart(DateTimeOffset now)
    {
        var today = DateOnly.FromDateTime(now.UtcDateTime);
        return Period switch
        {
            QuotaPeriod.Day => today,
            QuotaPeriod.Week => today.AddDays(-(int)today.DayOfWeek),
            QuotaPeriod.Month => new DateOnly(today.Year, today.Month, 1),
        };
    }

    public DateOnly NextPeriodStart(DateOnly periodStart) => Period switch
    {
        QuotaPeriod.Day => periodStart.AddDays(1),
        QuotaPeriod.Week => periodStart.AddDays(7),
        QuotaPeriod.Month => periodStart.AddMonths(1),
    };
}

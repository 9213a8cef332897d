namespace ExtAuthz.Core.Throttling;

/// <summary>What this process knows of a quota. It holds totals, not increments, so sending it to Redis twice adds nothing twice.</summary>
/// <param name="Limit">The quota as it was last used.</param>
/// <param name="PeriodStart">The period that the counts belong to.</param>
/// <param name="LastSeen">The last count from Redis, which restores it if Redis has lost it.</param>
/// <param name="Admitted">The requests that this process admitted, with or without Redis.</param>
internal sealed record QuotaReport(QuotaLimit Limit, DateOnly PeriodStart, SharedCount LastSeen, long Admitted);

namespace ExtAuthz.Core.Throttling;

/// <summary>A throttle or a quota, applied to one route or API key.</summary>
/// <param name="Name">Names the counter. It comes from the config, contains no secret, and is part of a Redis key.</param>
internal abstract record Limit(string Name);

/// <summary>Its bucket is identified by the name and the settings, so a changed throttle starts full.</summary>
internal sealed record ThrottleLimit(string Name, Throttle Throttle) : Limit(Name);

/// <summary>Its count is identified by the name and the period, so it survives a change of the limit or the plan.</summary>
internal sealed record QuotaLimit(string Name, Quota Quota) : Limit(Name);

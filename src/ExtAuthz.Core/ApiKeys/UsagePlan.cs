using ExtAuthz.Core.Throttling;

namespace ExtAuthz.Core.ApiKeys;

/// <summary>Limits that apply to each of the plan's API keys separately.</summary>
/// <param name="Name">As in <c>usagePlans</c>.</param>
/// <param name="Throttle">Across all routes.</param>
/// <param name="Quota">Across all routes.</param>
/// <param name="Stages">Null if the plan covers every stage.</param>
/// <param name="RouteThrottles">By route key. Each applies as well as the plan's own throttle.</param>
internal sealed record UsagePlan(
    string Name, Throttle? Throttle, Quota? Quota, IReadOnlySet<string>? Stages, IReadOnlyDictionary<string, Throttle> RouteThrottles)
{
    public bool Covers(string stage) => Stages is null || Stages.Contains(stage);
}

using ExtAuthz.Core.Requests;

namespace ExtAuthz.Core.Throttling;

internal interface ICounters
{
    /// <summary>True if taking costs a network round trip, so that a check should take all its limits at once.</summary>
    bool IsShared { get; }

    /// <summary>Takes one from every limit, or from none. Never throws, and ends before the caller's deadline.</summary>
    /// <returns>The first limit that is exceeded, or null if the request is admitted.</returns>
    ValueTask<Limit?> TakeAsync(ThrottleLimit[] throttles, QuotaLimit? quota, ICaller? caller = null);
}

namespace ExtAuthz.Core.Throttling;

internal interface ICounters
{
    /// <summary>Whether taking may cost a round trip, so that a check should take all its limits at once.</summary>
    bool IsShared { get; }

    /// <summary>Takes one from every limit, or from none. Never throws.</summary>
    /// <returns>-1 when the request is admitted, else the index of the first limit that refused it.</returns>
    ValueTask<int> TakeAsync(Limit[] limits);
}

namespace ExtAuthz.Telemetry;

/// <summary>Lets each kind of log line through once per interval, for events that an outside party can repeat at will.</summary>
internal sealed class RepeatFilter(TimeSpan interval, TimeProvider clock)
{
    private readonly Dictionary<string, long> _lastAllowed = [];
    private readonly Lock _lock = new();

    /// <param name="kind">Must come from a closed list, because each is remembered.</param>
    public bool Allows(string kind)
    {
        lock (_lock)
        {
            if (_lastAllowed.TryGetValue(kind, out var last) && clock.GetElapsedTime(last) < interval)
            {
                return false;
            }

            _lastAllowed[kind] = clock.GetTimestamp();
            return true;
        }
    }
}

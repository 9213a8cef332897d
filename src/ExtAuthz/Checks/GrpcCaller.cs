using System.Diagnostics;
using System.Globalization;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Checks;

/// <summary>Envoy's own call, as against the request that it asks about.</summary>
internal sealed class GrpcCaller : ICaller
{
    private static readonly TimeSpan LongestMargin = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan LongestWait = TimeSpan.FromMinutes(2);

    private readonly HttpContext _http;
    private readonly string? _timeout;

    // Kestrel reuses a call's objects once it has ended, but a shared fetch that it started may still ask for these.
    private readonly string? _traceParent;
    private readonly string? _traceState;

    private GrpcCaller(HttpContext http)
    {
        var headers = http.Request.Headers;
        (_http, _timeout, _traceParent, _traceState) = (http, headers.GrpcTimeout, headers.TraceParent, headers.TraceState);
        headers.GrpcTimeout = default;
    }

    public long Started { get; } = Stopwatch.GetTimestamp();

    /// <summary>Ends a little before the deadline, past which Envoy would see an error in place of a denial.</summary>
    public TimeSpan TimeLeft => ParseTimeout(_timeout) - Stopwatch.GetElapsedTime(Started) is var left && left > TimeSpan.Zero
        ? left - (left / 4 < LongestMargin ? left / 4 : LongestMargin)
        : TimeSpan.Zero;

    public CancellationToken HungUp => _http.RequestAborted;

    /// <summary>Envoy's span. A <c>traceparent</c> among the request's headers is the client's own, and is not believed.</summary>
    public ActivityContext Parent => ActivityContext.TryParse(_traceParent, _traceState, isRemote: true, out var parent) ? parent : default;

    public string? TraceParent => Parent == default ? null : _traceParent;

    /// <summary>
    /// Takes the deadline away from the gRPC library, which would set a timer for every check and end a late one in an error.
    /// </summary>
    public static void Attach(HttpContext http) => http.Features[typeof(GrpcCaller)] = new GrpcCaller(http);

    public static GrpcCaller Of(HttpContext http) => http.Features[typeof(GrpcCaller)] as GrpcCaller ?? new GrpcCaller(http);

    /// <summary>Reads gRPC's digits and unit. No timeout, or one that cannot be read, counts as the longest.</summary>
    public static TimeSpan ParseTimeout(ReadOnlySpan<char> text)
    {
        if (text is not [.. var digits, var unit] || !long.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var count))
        {
            return LongestWait;
        }

        var seconds = count * unit switch { 'H' => 3600, 'M' => 60, 'S' => 1, 'm' => 1e-3, 'u' => 1e-6, 'n' => 1e-9, _ => double.NaN };
        return seconds < LongestWait.TotalSeconds ? TimeSpan.FromSeconds(seconds) : LongestWait;
    }
}

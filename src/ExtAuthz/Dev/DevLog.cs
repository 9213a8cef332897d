using System.Diagnostics;
using System.Globalization;
using System.Text;
using ExtAuthz.Core.Denials;
using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Invocations;
using ExtAuthz.Core.Pipeline;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Responses;
using ExtAuthz.StandIn;
using ExtAuthz.Telemetry;
using ExtAuthz.Terminal;

namespace ExtAuthz.Dev;

/// <summary>The output of <c>dev</c>, for a person to read. Like the service's log, it has no query string and no header.</summary>
internal sealed class DevLog(LogQueue queue, TimeProvider clock, bool useColour) : ILogger, IDecisionLog, IInvocationLog
{
    // With Envoy, the service does not learn what the backend answered.
    private const string Forwarded = "-->";

    /// <summary>For the check listener's own warnings, which are rare and keep the service's JSON format.</summary>
    public JsonLog ForFramework { get; } = new(queue, clock);

    public void WriteMessage(string message, TextStyle style = TextStyle.None) => WriteLine(LogPriority.High, new Cell(message, style));

    /// <summary>The line of a request that came through Envoy.</summary>
    public void Write(Decision decision, Request? request, TimeSpan elapsed, ActivityTraceId traceId)
    {
        var status = decision.Outcome is Reply reply ? StatusCell(reply.Status) : new Cell(Forwarded, TextStyle.Green);
        WriteRequest(status, decision.Method, decision.Path, [.. Describe(decision), .. Describe(traceId)]);
    }

    /// <summary>The line of a request that came through the stand-in. It has no decision if it was never checked.</summary>
    public void Write(ProxyResult result, Decision? decision, ActivityTraceId traceId)
    {
        List<Cell> notes = decision is null ? [] : Describe(decision);
        if (result.Failure is not null)
        {
            notes.Add(new Cell(result.Failure, TextStyle.Red));
        }

        WriteRequest(StatusCell(result.Status), result.Method, result.Path, [.. notes, .. Describe(traceId)]);
    }

    /// <summary>Only a failed call gets a line of its own, for its cause.</summary>
    public void Write(Invocation invocation, ProxyResponse response, TimeSpan elapsed)
    {
        if (response.Detail is { } detail)
        {
            Cell[] notes = [new Cell(response.Result.Name, TextStyle.Bold), $"at {invocation.Integration.Name}", Shorten(detail)];
            WriteRequest(StatusCell(response.Status), invocation.Context.Request.Method, invocation.Context.WirePath, notes);
        }
    }

    public void WriteRejection(string detail) => WriteMessage($"The function bridge denied a request: {detail}", TextStyle.Yellow);

    // The exception is not printed, because its message may quote a request.
    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        var style = logLevel >= LogLevel.Warning ? TextStyle.Yellow : TextStyle.None;
        foreach (var line in formatter(state, exception).Split('\n'))
        {
            WriteMessage(line, style);
        }
    }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    private static Cell StatusCell(int status) =>
        new(status.ToString(CultureInfo.InvariantCulture), status < 400 ? TextStyle.Green : TextStyle.Red);

    private static string Shorten(string text) => SafeText.Shorten(text, JsonLog.MaxTextLength);

    private static List<Cell> Describe(ActivityTraceId traceId) =>
        traceId == default ? [] : [new Cell($"trace {traceId}", TextStyle.Faint)];

    private static List<Cell> Describe(Decision decision)
    {
        List<Cell> cells = [new Cell(decision.Reason.Name, TextStyle.Bold)];
        if (decision.Route is not null)
        {
            cells.Add(new Cell($"[{decision.Route}]", TextStyle.Faint));
        }

        if (decision.Principal is not null)
        {
            cells.Add($"as {Shorten(decision.Principal)}");
        }

        if (decision is { ReachesIntegration: true, Integration: { } integration })
        {
            cells.Add($"to {integration}");
        }

        if (decision.Detail is not null)
        {
            cells.Add(Shorten(decision.Detail));
        }

        return cells;
    }

    private void WriteRequest(Cell status, string method, string path, IEnumerable<Cell> notes) =>
        WriteLine(LogPriority.Low, [status, $"{Shorten(method)} {Shorten(path)}".TrimEnd(), .. notes]);

    private void WriteLine(LogPriority priority, params IEnumerable<Cell> cells)
    {
        var time = new Cell(clock.GetLocalNow().ToString("HH:mm:ss", CultureInfo.InvariantCulture), TextStyle.Faint);
        var line = string.Join("  ", cells.Prepend(time).Select(cell => cell.Render(useColour)));
        queue.Add(Encoding.UTF8.GetBytes(line), priority);
    }
}

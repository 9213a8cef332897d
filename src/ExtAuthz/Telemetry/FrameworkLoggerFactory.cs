using ExtAuthz.Core.Documents;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Telemetry;

/// <summary>Writes the warnings and errors of ASP.NET Core and gRPC to the log, as the event <c>framework</c>.</summary>
internal sealed class FrameworkLoggerFactory(JsonLog log, TimeProvider clock) : ILoggerFactory
{
    private const string Http2Category = "Microsoft.AspNetCore.Server.Kestrel.Http2";

    // Kestrel logs these at debug level, though each fails a check, or all the checks on a connection.
    private static readonly string[] Http2Failures = ["Http2ConnectionError", "HPackDecodingError", "Http2StreamResetAbort"];

    // Both only repeat start-up errors that are thrown too. With any level on, the first starts an activity for every request.
    private static readonly string[] SilentCategories =
        ["Microsoft.AspNetCore.Hosting.Diagnostics", "Microsoft.Extensions.Hosting.Internal.Host"];

    private readonly RepeatFilter _repeats = new(TimeSpan.FromSeconds(10), clock);

    public ILogger CreateLogger(string categoryName) =>
        SilentCategories.Contains(categoryName) ? NullLogger.Instance : new CategoryLogger(categoryName, log, _repeats);

    public void AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose()
    {
    }

    private sealed class CategoryLogger(string category, JsonLog log, RepeatFilter repeats) : ILogger
    {
        private readonly bool _isHttp2 = category == Http2Category;

        public bool IsEnabled(LogLevel logLevel) => logLevel >= (_isHttp2 ? LogLevel.Debug : LogLevel.Warning);

        public IDisposable? BeginScope<TState>(TState state)
            where TState : notnull => null;

        public void Log<TState>(
            LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
        {
            var isHttp2Failure = _isHttp2 && Http2Failures.Contains(eventId.Name);
            if ((logLevel < LogLevel.Warning && !isHttp2Failure) || !repeats.Allows($"{category} {eventId.Id}"))
            {
                return;
            }

            // An HTTP/2 failure describes Envoy's call. Any other exception's message may quote the request that is checked.
            var cause = isHttp2Failure ? exception?.Message : exception?.GetType().Name;
            var message = $"{formatter(state, exception)} {cause}".TrimEnd();
            var json = log.BeginLine(logLevel < LogLevel.Warning ? LogLevel.Warning : logLevel, "framework");
            json.WriteString("message", SafeText.Shorten(message, JsonLog.MaxTextLength));
            json.WriteString("category", category);
            log.EndLine(json, LogPriority.High);
        }
    }
}

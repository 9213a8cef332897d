using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace ExtAuthz.EndToEnd.Portal.Harness;

/// <summary>Keeps what the framework logs, and shows it with a test that fails.</summary>
internal sealed class CapturedLog : ILoggerProvider, ILogger
{
    private readonly ConcurrentQueue<string> _lines = new();

    public ILogger CreateLogger(string categoryName) => this;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public bool IsEnabled(LogLevel logLevel) => true;

    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter) =>
        _lines.Enqueue($"{logLevel}: {formatter(state, exception)} {exception}");

    public void Dispose()
    {
        while (_lines.TryDequeue(out var line))
        {
            TestContext.Current.TestOutputHelper?.WriteLine(line);
        }
    }

    public override string ToString() => string.Join('\n', _lines);
}

using System.Buffers;
using System.Text.Json;
using ExtAuthz.Core.Documents;
using Microsoft.Extensions.Logging.Abstractions;

namespace ExtAuthz.Telemetry;

/// <summary>One JSON object a line, with <c>time</c>, <c>level</c> and <c>event</c> first.</summary>
internal sealed class JsonLog(LogQueue queue, TimeProvider clock) : ILogger, ILoggerFactory
{
    [ThreadStatic]
    private static (ArrayBufferWriter<byte> Bytes, Utf8JsonWriter Json)? _line;

    /// <summary>Starts this thread's line, which <see cref="End"/> sends.</summary>
    public Utf8JsonWriter Begin(string level, string? name)
    {
        if (_line is not var (bytes, json))
        {
            bytes = new ArrayBufferWriter<byte>(1024);
            _line = (bytes, json = new Utf8JsonWriter(bytes, JsonText.WriterOptions with { SkipValidation = true }));
        }

        bytes.ResetWrittenCount();
        json.Reset();
        json.WriteStartObject();
        json.WriteString("time"u8, clock.GetUtcNow().UtcDateTime);
        json.WriteString("level"u8, level);
        json.WriteString("event"u8, name);
        return json;
    }

    public void End(Utf8JsonWriter json, bool isRare)
    {
        json.WriteEndObject();
        json.Flush();
        queue.Add(_line!.Value.Bytes.WrittenSpan, isRare);
    }

    // An exception's message may quote a request, so it is left out.
    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        var json = Begin(logLevel switch { <= LogLevel.Information => "info", LogLevel.Warning => "warning", _ => "error" }, eventId.Name);
        json.WriteString("message", formatter(state, exception));
        var fields = state as IEnumerable<KeyValuePair<string, object?>> ?? [];
        foreach (var (name, value) in fields.Where(field => field.Key != "{OriginalFormat}"))
        {
            json.WritePropertyName(JsonNamingPolicy.CamelCase.ConvertName(name));
            if (value is int number)
            {
                json.WriteNumberValue(number);
            }
            else
            {
                json.WriteStringValue(value?.ToString());
            }
        }

        End(json, isRare: true);
    }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    // ASP.NET Core opens a scope and an activity for every request once any of its levels is on, and its lines add nothing to a decision's.
    ILogger ILoggerFactory.CreateLogger(string categoryName) => NullLogger.Instance;

    void ILoggerFactory.AddProvider(ILoggerProvider provider) => throw new NotSupportedException();

    public void Dispose()
    {
    }
}

using System.Buffers;
using System.Text;
using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Telemetry;

/// <summary>Writes one JSON object per line, with <c>time</c>, <c>level</c> and <c>event</c> first.</summary>
internal sealed class JsonLog(LogQueue queue, TimeProvider clock) : ILogger
{
    /// <summary>For text that a client may have chosen. Longer text is truncated.</summary>
    public const int MaxTextLength = 1000;

    private const string MessageTemplateField = "{OriginalFormat}";

    // Each thread reuses one buffer and writer, so that a line allocates nothing.
    [ThreadStatic]
    private static ArrayBufferWriter<byte>? _threadBuffer;

    [ThreadStatic]
    private static Utf8JsonWriter? _threadWriter;

    /// <summary>Starts a line. The same thread must finish it with <see cref="EndLine"/>.</summary>
    public Utf8JsonWriter BeginLine(LogLevel level, string? eventName)
    {
        _threadBuffer ??= new ArrayBufferWriter<byte>(1024);
        _threadWriter ??= new Utf8JsonWriter(_threadBuffer, JsonText.WriterOptions with { SkipValidation = true });
        _threadBuffer.ResetWrittenCount();

        var json = _threadWriter;
        json.Reset();
        json.WriteStartObject();
        json.WriteString("time"u8, clock.GetUtcNow().UtcDateTime);
        json.WriteString("level"u8, NameOf(level));
        json.WriteString("event"u8, eventName);
        return json;
    }

    public void EndLine(Utf8JsonWriter json, LogPriority priority)
    {
        json.WriteEndObject();
        json.Flush();
        var line = _threadBuffer!.WrittenSpan;

        // The JSON writer leaves most invisible characters as they are. Their escapes are JSON too, so no value changes.
        queue.Add(Ascii.IsValid(line) ? line : Encoding.UTF8.GetBytes(SafeText.OneLine(Encoding.UTF8.GetString(line))), priority);
    }

    // The exception is not logged, because its message may quote a request.
    public void Log<TState>(
        LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        var json = BeginLine(logLevel, eventId.Name);
        json.WriteString("message", formatter(state, exception));
        if (state is IEnumerable<KeyValuePair<string, object?>> fields)
        {
            foreach (var (name, value) in fields.Where(field => field.Key != MessageTemplateField))
            {
                WriteField(json, name, value);
            }
        }

        EndLine(json, LogPriority.High);
    }

    public bool IsEnabled(LogLevel logLevel) => logLevel >= LogLevel.Information;

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    private static string NameOf(LogLevel level) => level switch
    {
        <= LogLevel.Information => "info",
        LogLevel.Warning => "warning",
        >= LogLevel.Error => "error",
    };

    private static void WriteField(Utf8JsonWriter json, string name, object? value)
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
}

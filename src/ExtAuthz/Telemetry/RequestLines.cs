using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Telemetry;

/// <summary>What the log lines of decisions and of function backends' calls have in common.</summary>
internal static class RequestLines
{
    public static bool Includes(this LoggedDecisions logged, bool isDenial) => logged switch
    {
        LoggedDecisions.None => false,
        LoggedDecisions.Denied => isDenial,
        LoggedDecisions.All => true,
    };

    public static void WriteIfPresent(this Utf8JsonWriter json, ReadOnlySpan<byte> name, string? value)
    {
        if (value is not null)
        {
            json.WriteString(name, SafeText.Shorten(value, JsonLog.MaxTextLength));
        }
    }

    public static void WriteDuration(this Utf8JsonWriter json, TimeSpan elapsed) =>
        json.WriteNumber("durationMs"u8, (long)elapsed.TotalMicroseconds * 0.001m);
}

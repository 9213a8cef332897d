using System.Diagnostics;
using ExtAuthz.Core.Documents;
using OpenTelemetry;

namespace ExtAuthz.Telemetry;

/// <summary>Escapes invisible characters in every span before it is exported, so that a trace viewer shows what is there.</summary>
internal sealed class SpanEscaper : BaseProcessor<Activity>
{
    public override void OnEnd(Activity data)
    {
        foreach (var (name, value) in data.EnumerateTagObjects())
        {
            if (value is string text && text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            {
                data.SetTag(name, SafeText.OneLine(text));
            }
        }

        if (data.StatusDescription is { } description)
        {
            data.SetStatus(data.Status, SafeText.OneLine(description));
        }
    }
}

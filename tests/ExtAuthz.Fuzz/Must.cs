using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Fuzz;

internal static class Must
{
    private static readonly TimeSpan MaxCpuTime = TimeSpan.FromMilliseconds(500);

    public static void Hold(bool condition, string otherwise)
    {
        if (!condition)
        {
            throw new InvalidOperationException(otherwise);
        }
    }

    /// <summary>Runs the target within a limit of CPU time, which a busy machine does not stretch as it does the clock.</summary>
    public static bool BeQuick(ITarget target, byte[] input)
    {
        var start = Environment.CpuUsage.TotalTime;
        var isAccepted = target.Run(input);
        if (Environment.CpuUsage.TotalTime - start > MaxCpuTime)
        {
            // The first run may have paid for the compiler.
            start = Environment.CpuUsage.TotalTime;
            target.Run(input);
            var spent = Environment.CpuUsage.TotalTime - start;
            Hold(spent <= MaxCpuTime, $"{input.Length} bytes took {spent.TotalMilliseconds:0} ms of CPU time");
        }

        return isAccepted;
    }

    public static void BeSendable(IEnumerable<Header> headers) =>
        Hold(!headers.Any(header => (header.Name + header.Value).AsSpan().ContainsAny("\r\n\0")), "Envoy would refuse a header");

    /// <summary>Each has a place, a cause and a fix, on one line.</summary>
    public static void BeClear(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics)
        {
            var isWhole = diagnostic is { Position: { Line: > 0, Column: > 0 }, What.Length: > 0, Fix.Length: > 0 };
            Hold(isWhole && !$"{diagnostic}".Any(char.IsControl), $"unclear error: {diagnostic}");
        }
    }
}

using System.ComponentModel;
using System.Diagnostics;

namespace ExtAuthz.Benchmarks.Servers;

internal static class Tool
{
    /// <summary>Runs a command to its end and returns its output, which is shown only when it fails.</summary>
    public static string Run(params string[] command)
    {
        using var process = Start(command);
        var errors = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? output
            : throw new BenchmarkException($"{string.Join(' ', command)} failed:\n{output}{errors.Result}");
    }

    /// <summary>Starts a command without this shell's OTEL_ and EXTAUTHZ_ settings, which would change what is measured.</summary>
    public static Process Start(string[] command, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };
        foreach (var name in start.Environment.Keys.Where(IsServiceSetting).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment["AWS_EC2_METADATA_DISABLED"] = "true";
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        try
        {
            return Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new BenchmarkException($"cannot run {command[0]}; is it installed? {error.Message}");
        }
    }

    private static bool IsServiceSetting(string name) =>
        name.StartsWith("OTEL_", StringComparison.Ordinal) || name.StartsWith("EXTAUTHZ_", StringComparison.Ordinal);
}

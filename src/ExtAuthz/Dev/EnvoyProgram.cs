using System.Text.RegularExpressions;
using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;

namespace ExtAuthz.Dev;

internal sealed record InstalledEnvoy(string Path, Version Version);

/// <summary>Finds the <c>envoy</c> on the PATH, and checks its version.</summary>
internal static partial class EnvoyProgram
{
    // Our config has run on no older release.
    private static readonly Version Oldest = new(1, 40);

    private static readonly TimeSpan MaxWaitForVersion = TimeSpan.FromSeconds(30);

    /// <summary>Null if there is none. A relative folder on the PATH is skipped, so that a checkout cannot supply the program.</summary>
    public static string? Find(string? path)
    {
        var name = OperatingSystem.IsWindows() ? "envoy.exe" : "envoy";
        var folders = (path ?? "").Split(Path.PathSeparator).Where(Path.IsPathFullyQualified);
        return folders.Select(folder => Path.Combine(folder, name)).FirstOrDefault(IsExecutable);
    }

    /// <summary>Returns the version, or null if the user stopped the wait.</summary>
    /// <exception cref="UsageException">The program is not an Envoy that can run our config.</exception>
    public static async Task<Version?> CheckVersionAsync(string program, Task stopped)
    {
        Version? version = null;
        await using var envoy = new EnvoyProcess(program, ["--version"], ReadLine, ReadLine);
        if (await Task.WhenAny(stopped, envoy.WaitForExitAsync(), Task.Delay(MaxWaitForVersion)) == stopped)
        {
            return null;
        }

        var name = SafeText.Quote(program);
        if (version is null)
        {
            throw new UsageException($"{name} did not print an Envoy version; reinstall Envoy, or use --proxy builtin");
        }

        if (version < Oldest)
        {
            throw new UsageException($"{name} is Envoy {version}, and {Oldest} or later is needed; upgrade it, or use --proxy builtin");
        }

        return version;

        void ReadLine(string line)
        {
            if (VersionText().Match(line) is { Success: true } match)
            {
                version ??= Version.Parse(match.Groups[1].Value);
            }
        }
    }

    private static bool IsExecutable(string file)
    {
        const UnixFileMode Execute = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

        // File.Exists is true for a link whose target is gone.
        var target = File.Exists(file) ? File.ResolveLinkTarget(file, returnFinalTarget: true)?.FullName ?? file : null;
        return File.Exists(target) && (OperatingSystem.IsWindows() || (File.GetUnixFileMode(target) & Execute) != 0);
    }

    // As in `envoy  version: COMMIT/1.40.2/Clean/RELEASE/BoringSSL`.
    [GeneratedRegex(@"version:? +(?:[^/ ]*/)?([0-9]{1,4}\.[0-9]{1,4}\.[0-9]{1,4})")]
    private static partial Regex VersionText();
}

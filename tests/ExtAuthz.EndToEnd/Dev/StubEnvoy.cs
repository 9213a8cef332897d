using System.Runtime.Versioning;

namespace ExtAuthz.EndToEnd.Dev;

/// <summary>A script named <c>envoy</c>, first on the PATH. It prints a version, notes its arguments, and proxies nothing.</summary>
[UnsupportedOSPlatform("windows")]
internal sealed class StubEnvoy
{
    // Like a wrapper script, it has a child of its own.
    private const string KeepRunning = """
        sleep 600 &
        echo $$ $! > "$0.new" && mv "$0.new" "$0.pids"
        wait
        """;

    private readonly string _path;

    public StubEnvoy(Workspace workspace, string version = "1.40.2", string run = KeepRunning)
    {
        _path = workspace.Home.Write("bin/envoy", $"""
            #!/bin/sh
            if [ "$1" = --version ]; then
              printf '\nenvoy  version: 0123abcd/{version}/Clean/RELEASE/BoringSSL\n\n'
              exit 0
            fi
            printf '%s\n' "$@" > "$0.arguments"
            {run}

            """);
        File.SetUnixFileMode(_path, UnixFileMode.UserRead | UnixFileMode.UserExecute);
        workspace.Environment["PATH"] = Path.GetDirectoryName(_path) + ":" + Environment.GetEnvironmentVariable("PATH");
    }

    public string[] Arguments => File.ReadAllLines(_path + ".arguments");

    /// <summary>The ids of the script and of its child.</summary>
    public async Task<string[]> WaitForProcesses(ChildProcess dev)
    {
        await Wait.Until(() => File.Exists(_path + ".pids") || dev.HasExited, "the stub to start");
        Assert.False(dev.HasExited, dev.ToString());
        return File.ReadAllText(_path + ".pids").TrimEnd().Split(' ');
    }

    // A killed orphan stays a zombie in a container that has no init process.
    public static bool IsRunning(string id)
    {
        try
        {
            return !File.ReadAllText($"/proc/{id}/stat").Contains(") Z ");
        }
        catch (IOException)
        {
            return false;
        }
    }
}

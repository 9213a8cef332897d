using System.IO.Pipes;
using Microsoft.Win32.SafeHandles;

namespace ExtAuthz.Telemetry;

internal static class StandardOutput
{
    private const int Descriptor = 1;

    /// <summary>A stream that throws when its reader has gone. The console's own stream discards such writes silently.</summary>
    public static Stream Open()
    {
        if (OperatingSystem.IsWindows())
        {
            return Console.OpenStandardOutput();
        }

        try
        {
            return new AnonymousPipeClientStream(PipeDirection.Out, new SafePipeHandle(Descriptor, ownsHandle: false));
        }
        catch (IOException)
        {
            // It is neither a pipe nor a socket, and the console's stream reports the errors of files and terminals.
            return Console.OpenStandardOutput();
        }
    }
}

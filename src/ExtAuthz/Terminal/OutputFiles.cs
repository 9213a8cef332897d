using System.Text;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Terminal;

/// <summary>Writes files whole or not at all: each goes to a temporary file beside it, and is renamed once all are complete.</summary>
internal static class OutputFiles
{
    /// <exception cref="UsageException">A file cannot be written.</exception>
    public static void Write(CommandContext context, IReadOnlyList<(string Path, string Text)> files)
    {
        List<(string Path, string Temporary, string Target)> staged = [];
        try
        {
            foreach (var (path, text) in files)
            {
                ReportingFailure(path, () =>
                {
                    var target = TargetOf(context, path);
                    var temporary = $"{target}.{Path.GetRandomFileName()}";
                    using var stream = CreateLike(target, temporary);
                    staged.Add((path, temporary, target));
                    stream.Write(Encoding.UTF8.GetBytes(text));
                    stream.Flush(flushToDisk: true);
                });
            }

            foreach (var (path, temporary, target) in staged)
            {
                ReportingFailure(path, () => File.Move(temporary, target, overwrite: true));
            }
        }
        finally
        {
            staged.ForEach(file => File.Delete(file.Temporary));
        }
    }

    /// <summary>The full path of the file that a write would replace. A symbolic link stays, and its target is replaced.</summary>
    public static string TargetOf(CommandContext context, string path)
    {
        var file = new FileInfo(context.Resolve(path));
        return file.LinkTarget is null ? file.FullName : file.ResolveLinkTarget(returnFinalTarget: true)!.FullName;
    }

    // The old file may hold secrets, so the new one has its permissions from the start.
    private static FileStream CreateLike(string target, string temporary)
    {
        if (Directory.Exists(target) || target.StartsWith("/dev/", StringComparison.Ordinal))
        {
            throw new IOException("it is a folder or a device");
        }

        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, BufferSize = 0 };
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            options.UnixCreateMode = File.GetUnixFileMode(target);
        }

        return new FileStream(temporary, options);
    }

    private static void ReportingFailure(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            var cause = error is DirectoryNotFoundException ? "its folder does not exist" : SafeText.OneLine(error.Message);
            throw new UsageException($"{SafeText.Quote(path)} cannot be written: {cause}; name a file in a folder that you can write to");
        }
    }
}

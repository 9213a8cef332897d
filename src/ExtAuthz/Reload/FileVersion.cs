using ExtAuthz.Core.Documents;
using ExtAuthz.Core.Settings;

namespace ExtAuthz.Reload;

/// <summary>What a watched file looked like at one moment.</summary>
/// <param name="Kind">Only a regular file is ever opened.</param>
/// <param name="Digest">Of the content. Null when the file is not regular, or cannot be read.</param>
/// <param name="Modified">Of the file itself, behind any symbolic links.</param>
internal sealed record FileVersion(FileKind Kind, string? Digest, DateTime Modified)
{
    // FAT counts in steps of two seconds, and some network and container mounts in steps of one.
    private static readonly TimeSpan CoarsestTimeStep = TimeSpan.FromSeconds(2);

    public static FileVersion Read(string path)
    {
        var kind = FileKinds.Of(path);
        var unreadable = new FileVersion(kind, Digest: null, Modified: default);
        if (kind != FileKind.Regular)
        {
            return unreadable;
        }

        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
            if (!file.CanSeek || file.Length > TextFile.MaxBytes)
            {
                return unreadable;
            }

            var digest = FileLoadContext.Digest(file);
            return new FileVersion(kind, digest, File.GetLastWriteTimeUtc(file.SafeFileHandle));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return unreadable;
        }
    }

    /// <summary>The version with the digest of what the loader read, which counts if the file changed in between.</summary>
    public FileVersion WithLoadedDigest(string? digest) => Kind == FileKind.Regular ? this with { Digest = digest } : this;

    public bool HasSameContent(FileVersion? other) => other is not null && Kind == other.Kind && Digest == other.Digest;

    /// <summary>True while a file system with coarse times could give another write this same time.</summary>
    public bool TimeMayHideAWrite(DateTimeOffset now)
    {
        var isWholeSecond = Modified.Ticks % TimeSpan.TicksPerSecond == 0;
        return isWholeSecond && (now.UtcDateTime - Modified).Duration() < CoarsestTimeStep;
    }
}

using System.Text;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.EnvoyConfig.Live;

internal sealed class DiskFolder(string path) : IFolder
{
    public string? Read(string name)
    {
        try
        {
            return TextFile.Read(Path.Combine(path, name));
        }
        catch (DocumentException)
        {
            return null;
        }
    }

    // Envoy notices only a rename, not a write in place.
    public void Replace(string name, string text)
    {
        var target = Path.Combine(path, name);
        var temporary = Path.Combine(path, $".{name}.{Guid.NewGuid():N}");
        try
        {
            WriteToDisk(temporary, text);
            File.Move(temporary, target, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            TryDelete(temporary);
            throw new FolderWriteException(Describe(error, temporary, target));
        }
    }

    // Without the flush, a power cut could leave an empty file under the new name, and Envoy would not start.
    private static void WriteToDisk(string file, string text)
    {
        using var stream = new FileStream(file, FileMode.CreateNew, FileAccess.Write);
        stream.Write(Encoding.UTF8.GetBytes(text));
        stream.Flush(flushToDisk: true);
    }

    private static void TryDelete(string file)
    {
        try
        {
            File.Delete(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            // The failed write is reported, and Envoy ignores this file.
        }
    }

    private string Describe(Exception error, string temporary, string target)
    {
        if (!Directory.Exists(path))
        {
            return $"Envoy's folder {SafeText.Quote(path)} does not exist; check its path, or create it with `extauthz envoy --live`";
        }

        var cause = error.Message.Replace(temporary, target).ReplaceLineEndings(" ").TrimEnd('.');
        return $"cannot write {Path.GetFileName(target)} in Envoy's folder ({cause}); check the folder's permissions and free space";
    }
}

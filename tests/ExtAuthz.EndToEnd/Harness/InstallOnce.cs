using System.Security.Cryptography;
using System.Text;

namespace ExtAuthz.EndToEnd.Harness;

/// <summary>Fills a folder of packages once for each version of their list, even when several test runs start together.</summary>
internal static class InstallOnce
{
    private static readonly TimeSpan Limit = TimeSpan.FromMinutes(15);

    public static async Task Run(Command installer, string folder, string packageList)
    {
        var stamp = Path.Combine(folder, $".installed-{Convert.ToHexString(SHA256.HashData(Encoding.UTF8.GetBytes(packageList)))}");
        Directory.CreateDirectory(Repository.PathOf("artifacts"));
        using var turn = await Lock(Repository.PathOf($"artifacts/{Path.GetFileName(folder)}.lock"));
        if (!File.Exists(stamp))
        {
            (await (installer with { Timeout = Limit }).Run()).EnsureSuccess();
            await File.WriteAllTextAsync(stamp, "");
        }
    }

    private static async Task<FileStream> Lock(string path)
    {
        for (var deadline = DateTime.UtcNow + Limit; ; await Task.Delay(200))
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (DateTime.UtcNow < deadline)
            {
                // Another run is installing.
            }
        }
    }
}

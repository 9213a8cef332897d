using System.Security.Cryptography;
using System.Text;
using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;

namespace ExtAuthz.DevKeys;

/// <summary>Keeps the dev key in the user's config folder, readable by that user alone.</summary>
internal static class DevKeyFile
{
    private const UnixFileMode UserOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const UnixFileMode OpenToOthers =
        UnixFileMode.GroupRead | UnixFileMode.GroupWrite | UnixFileMode.OtherRead | UnixFileMode.OtherWrite;

    private const int MaxBytes = 4096;
    private const int MaxAttempts = 100;

    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(20);

    /// <exception cref="UsageException">The key cannot be read or written, or others can read it.</exception>
    public static async Task<DevKey> LoadOrCreateAsync(CommandContext context)
    {
        var path = Path.Combine(FindConfigHome(context), "extauthz", "dev-key.pem");
        try
        {
            CreateFolder(Path.GetDirectoryName(path)!);
            return Parse(await ReadOrCreateAsync(path), path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new UsageException(
                $"cannot keep the dev key in {SafeText.Quote(path)} ({error.Message.TrimEnd('.')}); "
                + "fix the folder's permissions, or set XDG_CONFIG_HOME to another");
        }
    }

    // The XDG specification says to ignore a relative path. It would also put a key into whatever folder is current.
    private static string FindConfigHome(CommandContext context)
    {
        string?[] candidates =
        [
            context.GetVariable("XDG_CONFIG_HOME"),
            OperatingSystem.IsWindows() ? context.GetVariable("APPDATA") : null,
            Path.Combine(context.GetVariable("HOME") ?? "", ".config"),
        ];
        return candidates.OfType<string>().FirstOrDefault(Path.IsPathFullyQualified)
            ?? throw new UsageException("there is no home folder for the dev key; set XDG_CONFIG_HOME to an absolute path");
    }

    private static void CreateFolder(string folder)
    {
        if (OperatingSystem.IsWindows())
        {
            Directory.CreateDirectory(folder);
        }
        else
        {
            Directory.CreateDirectory(folder, UserOnly | UnixFileMode.UserExecute);
        }
    }

    // `dev &` and `token` often start together. The one that locks the file first makes the key, and the other waits for it.
    private static async Task<string> ReadOrCreateAsync(string path)
    {
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                using var file = Open(path);
                return ReadOrCreate(file, path);
            }
            catch (IOException) when (attempt < MaxAttempts && File.Exists(path))
            {
                await Task.Delay(RetryDelay);
            }
        }
    }

    private static FileStream Open(string path)
    {
        if (new FileInfo(path) is { Exists: true, Length: > 0 })
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read);
        }

        var options = new FileStreamOptions { Mode = FileMode.OpenOrCreate, Access = FileAccess.ReadWrite, Share = FileShare.None };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = UserOnly;
        }

        return new FileStream(path, options);
    }

    private static string ReadOrCreate(FileStream file, string path)
    {
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(file.SafeFileHandle) & OpenToOthers) != 0)
        {
            throw new UsageException($"other users can read or change the dev key {SafeText.Quote(path)}; delete it, to get a new one");
        }

        if (file.Length == 0 && file.CanWrite)
        {
            using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            file.Write(Encoding.ASCII.GetBytes(key.ExportPkcs8PrivateKeyPem() + "\n"));
            file.Position = 0;
        }

        var bytes = new byte[MaxBytes];
        return Encoding.ASCII.GetString(bytes, 0, file.ReadAtLeast(bytes, MaxBytes, throwOnEndOfStream: false));
    }

    private static DevKey Parse(string pem, string path)
    {
        var key = ECDsa.Create();
        try
        {
            key.ImportFromPem(pem);

            // This throws for a public key.
            if (key.ExportParameters(includePrivateParameters: true).Curve.Oid.Value == ECCurve.NamedCurves.nistP256.Oid.Value)
            {
                return new DevKey(key);
            }
        }
        catch (Exception error) when (error is ArgumentException or CryptographicException)
        {
            // Reported below.
        }

        throw new UsageException($"{SafeText.Quote(path)} is not a P-256 private key; delete it, to get a new one");
    }
}

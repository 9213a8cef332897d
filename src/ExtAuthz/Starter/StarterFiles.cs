using ExtAuthz.Core.Documents;
using ExtAuthz.Terminal;

namespace ExtAuthz.Starter;

/// <summary>Writes the files of <c>extauthz init</c>: all of them, or none.</summary>
internal static class StarterFiles
{
    public const string Cases = "cases.yaml";
    public const string Schema = "extauthz.schema.json";

    private const string Config = "extauthz.yaml";

    /// <summary>Writes the config to this path, and the other files beside it.</summary>
    /// <returns>The paths of the files, in the form of <paramref name="configPath"/>.</returns>
    /// <exception cref="UsageException">A file exists or cannot be written. Nothing has changed.</exception>
    public static IReadOnlyList<string> Write(string configPath, CommandContext context)
    {
        var folder = Path.GetDirectoryName(configPath) ?? "";
        List<(string Resource, string Path)> files =
            [(Config, configPath), (Cases, Path.Combine(folder, Cases)), (Schema, Path.Combine(folder, Schema))];
        var paths = files.ConvertAll(file => file.Path);
        if (paths.Find(path => Path.Exists(context.Resolve(path))) is { } existing)
        {
            throw new UsageException($"{SafeText.Quote(existing)} exists, so nothing was written; run `init` in another folder");
        }

        List<string> created = [];
        try
        {
            foreach (var (resource, path) in files)
            {
                WriteNew(resource, context.Resolve(path), created);
            }

            return paths;
        }
        catch (Exception error) when (DescribeWriteError(error) is { } cause)
        {
            created.ForEach(File.Delete);
            throw new UsageException($"cannot write to the folder {SafeText.Quote(folder == "" ? "." : folder)}: {cause}; choose another");
        }
    }

    // The messages would name the temporary file.
    private static string? DescribeWriteError(Exception error) => error switch
    {
        DirectoryNotFoundException => "it does not exist",
        UnauthorizedAccessException => "permission denied",
        ArgumentOutOfRangeException => "a file is over the size limit",
        IOException => error.Message.Split(" : ")[0].TrimEnd('.'),
        _ => null,
    };

    // The rename keeps a crash from leaving half a file under the real name.
    private static void WriteNew(string resource, string path, List<string> created)
    {
        var temporary = $"{path}.{Path.GetRandomFileName()}";
        using (var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
        {
            created.Add(temporary);
            using var content = typeof(StarterFiles).Assembly.GetManifestResourceStream(resource)!;
            content.CopyTo(file);
        }

        File.Move(temporary, path, overwrite: false);
        created.Add(path);
    }
}

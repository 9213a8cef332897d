namespace ExtAuthz.Import.Sources;

/// <summary>
/// Opens the files that the imported one names. Only those under its folder or the working folder, and never the network.
/// </summary>
internal sealed class NearbyFiles(string mainFile)
{
    public const int MaxFiles = 1_000;

    private readonly Dictionary<string, Node> _loaded = [];
    private long _characters;

    /// <param name="location">A path, a URL, or a mapping with a bucket and a key.</param>
    /// <param name="path">The part of it that names the file, if not all of it.</param>
    public Node Load(Element location, string? path = null)
    {
        path ??= location.IsMapping ? $"s3://bucket/{location.Required("Key").Text}" : location.Text;
        var folder = Path.GetDirectoryName(location.Position.File) ?? "";
        var isRemote = path.Contains("://", StringComparison.Ordinal);
        var name = isRemote ? path[(path.LastIndexOf('/') + 1)..] : path;
        if (location.Source.Values.First(name) is { } unknown)
        {
            throw location.Undecided(unknown);
        }

        // `cdk synth` keeps its copy of an uploaded file under the second name.
        var file = Path.Combine(folder, name) is var plain && (!isRemote || File.Exists(plain))
            ? plain
            : Path.Combine(folder, $"asset.{name}");
        if (!File.Exists(file))
        {
            throw location.Error(
                isRemote ? "this names a remote file, and nothing is fetched" : $"the file {SafeText.Quote(name)} does not exist",
                $"put a copy beside this file, as {SafeText.Quote(name)}");
        }

        if (isRemote)
        {
            location.Note($"read {SafeText.Quote(Path.GetFileName(file))} in place of the remote file: check that they are the same");
        }

        return Read(location, file);
    }

    private static string RealPath(string path)
    {
        var full = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(full) is not { } parent)
        {
            return full;
        }

        var entry = new FileInfo(Path.Combine(RealPath(parent), Path.GetFileName(full)));
        return entry.LinkTarget is null ? entry.FullName : RealPath(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    // The root of a disk is the working folder of many containers, and would let in every file.
    private static bool IsUnder(string file, string folder) =>
        file.StartsWith(RealPath(folder) + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private Node Read(Element location, string file)
    {
        string real;
        try
        {
            real = RealPath(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw location.Error($"the file cannot be read ({error.Message})", "check its links and permissions");
        }

        var home = Path.GetDirectoryName(Path.GetFullPath(mainFile))!;
        if (!IsUnder(real, home) && !IsUnder(real, Environment.CurrentDirectory) && Path.GetDirectoryName(real) != home)
        {
            throw location.Error(
                $"{SafeText.Quote(file)} lies outside the imported file's folder and the working folder",
                "run the import from a folder that holds both files");
        }

        if (!_loaded.TryGetValue(real, out var root))
        {
            // A pipe has no length either, and reading one would wait for ever.
            var text = new FileInfo(real).Length == 0 ? "" : TextFile.Read(file);
            root = _loaded[real] = _loaded.Count < MaxFiles && (_characters += text.Length) <= TextFile.MaxBytes
                ? AwsYaml.Parse(text, file)
                : throw location.Error($"the included files come to more than 20 MB or {MaxFiles} files", "include fewer");
        }

        return root.IsNull ? throw location.Error($"{SafeText.Quote(file)} is empty", "check that it is the right file") : root;
    }
}

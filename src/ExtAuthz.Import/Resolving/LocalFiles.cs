using ExtAuthz.Import.Parsing;

namespace ExtAuthz.Import.Resolving;

/// <summary>Loads the files that the imported file names: only from its folder or the working folder, never from the network.</summary>
internal sealed class LocalFiles(string importedFile) : IInputFiles
{
    public const int MaxFiles = 1_000;

    private readonly Dictionary<string, Node> _rootsByRealPath = [];
    private readonly LocalCopies _localCopies = new(importedFile);
    private long _totalCharacters;

    public string ImportedPath => importedFile;

    public string ReadImported() => TextFile.Read(importedFile);

    public Node Load(Element location, string path)
    {
        // A template that was written on Windows may have backslashes.
        path = path.Replace('\\', '/');
        var values = location.Resolver.Values;
        var name = path[(path.LastIndexOf('/') + 1)..];
        if (values.FirstUnknownIn(name) is { } unknown)
        {
            var error = location.UnknownValueError(unknown).Diagnostic;
            throw new DocumentException(error with { Fix = $"{error.Fix}, so that it names the local file" });
        }

        var folder = Path.GetDirectoryName(location.Position.File) ?? "";
        var isRemote = path.Contains("://", StringComparison.Ordinal) || !values.IsKnown(path);
        if (!isRemote)
        {
            var file = Path.Combine(folder, path);
            if (!File.Exists(file))
            {
                throw NotFoundError(location, $"the file {SafeText.Quote(path)} does not exist", path);
            }

            return Read(location, file);
        }

        var copy = _localCopies.Find(folder, path)
            ?? throw NotFoundError(location, "this names a remote file, and nothing is fetched", name);
        var shownName = SafeText.Quote(Path.GetRelativePath(Path.Combine(folder, "."), copy));
        location.AddNote($"read {shownName} in place of the remote file: check that they are the same");
        return Read(location, copy);
    }

    private static DocumentException NotFoundError(Element location, string what, string name) =>
        location.Error(what, $"put a copy beside this file, as {SafeText.Quote(name)}");

    /// <summary>The full path, with every symbolic link resolved.</summary>
    private static string RealPath(string path)
    {
        var fullPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (Path.GetDirectoryName(fullPath) is not { } parent)
        {
            return fullPath;
        }

        var entry = new FileInfo(Path.Combine(RealPath(parent), Path.GetFileName(fullPath)));
        if (entry.LinkTarget is null)
        {
            return entry.FullName;
        }

        return RealPath(entry.ResolveLinkTarget(returnFinalTarget: true)!.FullName);
    }

    // False for the file system's root, on purpose: it is the working folder of many containers, and would allow every file.
    private static bool IsUnder(string file, string folder) =>
        file.StartsWith(RealPath(folder) + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private Node Read(Element location, string file)
    {
        var realPath = CheckAllowed(location, file);
        if (!_rootsByRealPath.TryGetValue(realPath, out var root))
        {
            // A pipe also has length 0, and reading it would block.
            var text = new FileInfo(realPath).Length == 0 ? "" : TextFile.Read(file);
            _totalCharacters += text.Length;
            if (_rootsByRealPath.Count >= MaxFiles || _totalCharacters > TextFile.MaxBytes)
            {
                throw location.Error($"the included files exceed 20 MB or {MaxFiles} files", "include fewer");
            }

            root = LenientYaml.Parse(text, file);
            _rootsByRealPath[realPath] = root;
        }

        return root.IsNull ? throw location.Error($"{SafeText.Quote(file)} is empty", "check that it is the right file") : root;
    }

    /// <summary>Returns the file's real path.</summary>
    private string CheckAllowed(Element location, string file)
    {
        string realPath;
        try
        {
            realPath = RealPath(file);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw location.Error($"the file cannot be read ({error.Message})", "check its links and permissions");
        }

        var importedFolder = Path.GetDirectoryName(Path.GetFullPath(importedFile))!;
        var isSibling = Path.GetDirectoryName(realPath) == importedFolder;
        if (isSibling || IsUnder(realPath, importedFolder) || IsUnder(realPath, Environment.CurrentDirectory))
        {
            return realPath;
        }

        throw location.Error(
            $"{SafeText.Quote(file)} is outside the imported file's folder and the working folder",
            "run the import from a folder that contains both files");
    }
}

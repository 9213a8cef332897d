namespace ExtAuthz.Fuzz;

/// <summary>The repository's own files, as seeds.</summary>
internal static class Samples
{
    private const int MaxBytes = 16_384;

    public static string PathOf(string name) => Path.Combine((string)AppContext.GetData("ExtAuthz.RepositoryRoot")!, name);

    public static IEnumerable<string> In(string folder) =>
        from file in new DirectoryInfo(PathOf(folder)).EnumerateFiles("*", SearchOption.AllDirectories)
        where file is { Extension: ".yaml" or ".json", Length: > 0 and <= MaxBytes }
        orderby file.FullName
        select WithoutComments(File.ReadAllLines(file.FullName));

    // A mutation inside a comment is a wasted run.
    private static string WithoutComments(string[] lines) =>
        string.Concat(lines.Where(line => line.Length > 0 && !line.StartsWith('#')).Select(line => line.Split("  #")[0].TrimEnd() + "\n"));
}

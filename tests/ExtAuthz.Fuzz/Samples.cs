namespace ExtAuthz.Fuzz;

/// <summary>The repository's own files, as seeds.</summary>
internal static class Samples
{
    private const int MaxBytes = 16_384;

    public static IEnumerable<string> In(string folder) =>
        from file in new DirectoryInfo(Path.Combine((string)AppContext.GetData("ExtAuthz.RepositoryRoot")!, folder))
            .EnumerateFiles("*", SearchOption.AllDirectories)
        where file is { Extension: ".yaml" or ".json", Length: > 0 and <= MaxBytes }
        orderby file.FullName
        select File.ReadAllText(file.FullName);
}

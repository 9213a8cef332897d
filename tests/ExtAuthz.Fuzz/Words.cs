using System.Text;
using System.Text.RegularExpressions;

namespace ExtAuthz.Fuzz;

/// <summary>The words that AFL++ inserts into inputs.</summary>
internal static partial class Words
{
    /// <summary>The lines of a target's dictionary.</summary>
    public static IEnumerable<string> For(ITarget target) =>
        File.ReadLines(Samples.PathOf("tests/ExtAuthz.Fuzz/words.dict")).Concat(target.Words.Distinct().Select(Quote));

    /// <summary>The names that the source files in a folder quote, each alone and as a YAML key.</summary>
    public static IEnumerable<string> QuotedIn(string folder) =>
        from file in Directory.EnumerateFiles(Samples.PathOf(folder), "*.cs", SearchOption.AllDirectories).Order()
        where !file.Contains("/obj/")
        from match in QuotedName().Matches(File.ReadAllText(file))
        let name = match.Value.Trim('"')
        from word in new[] { name, $"{name}: a, " }
        select word;

    private static string Quote(string word) => $"\"{string.Concat(Encoding.UTF8.GetBytes(word).Select(part => $"\\x{part:x2}"))}\"";

    [GeneratedRegex("\"[A-Za-z$][A-Za-z0-9:._-]{2,60}\"")]
    private static partial Regex QuotedName();
}

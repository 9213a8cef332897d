using System.Text;
using System.Text.RegularExpressions;

namespace ExtAuthz.Fuzz;

/// <summary>The words that AFL++ inserts into inputs.</summary>
internal static partial class Words
{
    /// <summary>The lines of a target's dictionary.</summary>
    public static IEnumerable<string> For(ITarget target) =>
        File.ReadLines(Samples.PathOf("tests/ExtAuthz.Fuzz/words.dict")).Concat(target.Words.Distinct().Select(Quote));

    /// <summary>The names that the source files in some folders quote.</summary>
    public static IEnumerable<string> QuotedIn(params string[] folders) =>
        from folder in folders
        from file in Directory.EnumerateFiles(Samples.PathOf(folder), "*.cs", SearchOption.AllDirectories).Order()
        where !file.Contains("/obj/")
        from match in QuotedName().Matches(File.ReadAllText(file))
        select match.Value.Trim('"');

    private static string Quote(string word) => $"\"{string.Concat(Encoding.UTF8.GetBytes(word).Select(part => $"\\x{part:x2}"))}\"";

    [GeneratedRegex("\"[A-Za-z$][A-Za-z0-9:._-]{2,60}\"")]
    private static partial Regex QuotedName();
}

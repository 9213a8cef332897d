using System.Text.RegularExpressions;

namespace ExtAuthz.Import.Values;

/// <summary>Derives readable config keys and variable names from the names in a file.</summary>
internal static partial class Names
{
    private const int MaxLength = 80;

    /// <summary>The logical id without those of its nested stacks, and without the hash that the CDK appends.</summary>
    public static string ShortId(string logicalId) => WithoutCdkHash(logicalId[(logicalId.LastIndexOf('.') + 1)..]);

    public static string WithoutCdkHash(string name) => CdkHash().Replace(name, "");

    public static string WithoutArnSuffix(string name) => ArnSuffix().Replace(name, "");

    public static string ToVariableName(string text) => JoinWords(text, '_').ToUpperInvariant();

    public static string ToConfigKey(string text) => JoinWords(text, '-').ToLowerInvariant();

    private static string JoinWords(string text, char separator)
    {
        var start = text[..Math.Min(text.Length, MaxLength)];
        var words = Word().Matches(start).Select(word => word.Value).ToList();
        return words.Count == 0 ? "value" : string.Join(separator, words);
    }

    [GeneratedRegex(@"(?<=.)(?=[0-9A-F]{0,7}[0-9])[0-9A-F]{8}\z")]
    private static partial Regex CdkHash();

    [GeneratedRegex(@"(?<=.)[ _.-]?(?:invoke[ _]?)?arns?\z", RegexOptions.IgnoreCase)]
    private static partial Regex ArnSuffix();

    [GeneratedRegex("(?:OAuth|[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+)[0-9]*|[0-9]+")]
    private static partial Regex Word();
}

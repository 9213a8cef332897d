using System.Text.RegularExpressions;

namespace ExtAuthz.Import.Values;

/// <summary>Makes readable names from a file's own, and keeps them apart.</summary>
internal sealed partial class Names(char separator, params string[] reserved)
{
    private const int MaxLength = 80;

    private readonly HashSet<string> _taken = [.. reserved];
    private readonly Dictionary<string, int> _repeats = [];

    /// <summary>Drops the hash that the CDK puts after every logical id.</summary>
    public static string WithoutHash(string logicalId) => CdkHash().Replace(logicalId, "");

    public static string WithoutArn(string name) => ArnSuffix().Replace(name, "");

    public static string Variable(string text) => Words(text, '_').ToUpperInvariant();

    public static string Key(string text) => Words(text, '-').ToLowerInvariant();

    public string Take(string name)
    {
        var free = name;
        while (!_taken.Add(free))
        {
            _repeats[name] = _repeats.GetValueOrDefault(name, 1) + 1;
            free = $"{name}{separator}{_repeats[name]}";
        }

        return free;
    }

    private static string Words(string text, char separator)
    {
        var words = Word().Matches(text[..Math.Min(text.Length, MaxLength)]);
        return words.Count == 0 ? "value" : string.Join(separator, words.Select(word => word.Value));
    }

    [GeneratedRegex(@"(?<=.)(?=[0-9A-F]{0,7}[0-9])[0-9A-F]{8}\z")]
    private static partial Regex CdkHash();

    [GeneratedRegex(@"(?<=.)[ _.-]?(?:invoke[ _]?)?arns?\z", RegexOptions.IgnoreCase)]
    private static partial Regex ArnSuffix();

    [GeneratedRegex("(?:OAuth|[A-Z]{2,}s(?![a-z])|[A-Z]+(?![a-z])|[A-Z]?[a-z]+)[0-9]*|[0-9]+")]
    private static partial Regex Word();
}

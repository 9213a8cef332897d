using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace ExtAuthz.Import.Values;

/// <summary>
/// Fills in what <c>--set</c> gives, and marks the place of all else. A mark holds a random number, so no file can write one,
/// and only a mark becomes <c>${env:NAME}</c>.
/// </summary>
internal sealed partial class DeploymentValues(IReadOnlyDictionary<string, string> given)
{
    /// <summary>A file chooses the rest of a variable's name. Without this it could ask for <c>AWS_SECRET_ACCESS_KEY</c>.</summary>
    public const string Prefix = "APIGW_";

    public const string MarkPattern = @"\uFDD0[0-9]+\uFDD1";

    private readonly string _nonce = RandomNumberGenerator.GetString("0123456789", 20);
    private readonly Dictionary<string, string> _marksByKey = [];
    private readonly Dictionary<string, Unknown> _unknownsByMark = [];
    private readonly Names _variables = new('_');
    private readonly HashSet<string> _used = [];

    public static Unknown Region { get; } = new("AWS::Region", "Region", "the AWS region") { Alias = "AWS::Region" };

    public static Unknown Account { get; } = new("AWS::AccountId", "AccountId", "the AWS account's id") { Alias = "AWS::AccountId" };

    public IEnumerable<string> UnusedNames => given.Keys.Except(_used);

    public string? Closest(string name) => Spelling.Closest(name, _used)
        ?? Spelling.Closest(Prefix + name.Replace(Prefix, ""), _unknownsByMark.Values.Select(unknown => unknown.Variable));

    /// <summary>The given value, else a mark.</summary>
    public string Text(Unknown unknown)
    {
        var mark = Mark(unknown);
        return _unknownsByMark[mark] is { Resource: null, Given: { } value } ? value : mark;
    }

    public string Text(string stem, string purpose) => Text(new Unknown($"{stem}: {purpose}", stem, purpose));

    /// <summary>Asks for the value where the file has only a stand-in, such as <c>REPLACE_ME</c>.</summary>
    public string UnlessDummy(string text, Regex syntax, string stem, string purpose) =>
        !IsKnown(text) || syntax.IsMatch(text) || WasGiven(text) ? text
        : Text(stem, text.Length == 0 ? purpose : $"{purpose}, for which the file has {SafeText.Quote(text)}");

    public string? Given(Unknown unknown) => Named(unknown).Given;

    public bool WasGiven(string value) => given.Values.Contains(value);

    public Unknown Named(Unknown unknown) => _unknownsByMark[Mark(unknown)];

    /// <summary>Looks up a <c>--set</c> that stands for no value of the config, such as a condition.</summary>
    public string? Option(string name) => Find(name, Prefix + Names.Variable(name), Names.Variable(name));

    public void Accept(string name) => _used.Add(name);

    public Unknown? First(string text) => Parts(text).Select(part => part.Unknown).FirstOrDefault(unknown => unknown is not null);

    public Unknown? Whole(string text) => _unknownsByMark.GetValueOrDefault(text);

    public bool IsKnown(string text) => First(text) is null;

    /// <summary>Puts in the values that were held back, writing <paramref name="dollar"/> for their dollar signs.</summary>
    public string Fill(string text, string dollar = "$") =>
        Marks().Replace(text, mark => Whole(mark.Value)?.Given?.Replace("$", dollar) ?? mark.Value);

    /// <summary>For a message or a name.</summary>
    public string Show(string text) => Marks().Replace(text, mark => Whole(mark.Value)?.Stem ?? mark.Value);

    public IEnumerable<(string Text, Unknown? Unknown)> Parts(string text)
    {
        var at = 0;
        foreach (Match mark in Marks().Matches(text))
        {
            if (Whole(mark.Value) is { } unknown)
            {
                yield return (text[at..mark.Index], unknown);
                at = mark.Index + mark.Length;
            }
        }

        yield return (text[at..], null);
    }

    private string Mark(Unknown unknown)
    {
        if (!_marksByKey.TryGetValue(unknown.Key, out var mark))
        {
            var name = _variables.Take(Names.Variable(unknown.Stem));
            mark = _marksByKey[unknown.Key] = $"\uFDD0{_nonce}{_marksByKey.Count}\uFDD1";
            _unknownsByMark[mark] = unknown with { Variable = Prefix + name, Given = Find(unknown.Alias, Prefix + name, name) };
        }

        return mark;
    }

    private string? Find(params string?[] names)
    {
        var name = names.OfType<string>().FirstOrDefault(given.ContainsKey);
        if (name is not null)
        {
            _used.Add(name);
        }

        return name is null ? null : given[name];
    }

    [GeneratedRegex(MarkPattern)]
    private static partial Regex Marks();
}

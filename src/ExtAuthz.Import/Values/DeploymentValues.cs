using System.Security.Cryptography;
using System.Text.RegularExpressions;
using ExtAuthz.Core.Apis;

namespace ExtAuthz.Import.Values;

/// <summary>Literal text, and the unknown value that follows it, if any.</summary>
internal readonly record struct TextPart(string Literal, UnknownValue? Unknown);

/// <summary>
/// Supplies the values from <c>--set</c>, and a marker for every other unknown value. Only a marker becomes <c>${env:NAME}</c>.
/// A marker contains a random number, so a file cannot forge one.
/// </summary>
internal sealed partial class DeploymentValues(IReadOnlyDictionary<string, string> given)
{
    /// <summary>The file chooses the rest of a variable's name. Without a prefix it could read <c>AWS_SECRET_ACCESS_KEY</c>.</summary>
    public const string VariablePrefix = "APIGW_";

    public const string MarkerPattern = @"\uFDD0[0-9]+\uFDD1";

    private readonly string _nonce = RandomNumberGenerator.GetString("0123456789", 20);
    private readonly Dictionary<string, string> _markersByKey = [];
    private readonly Dictionary<string, UnknownValue> _unknownsByMarker = [];
    private readonly UniqueNames _variableNames = new('_');
    private readonly HashSet<string> _usedNames = [];

    public static UnknownValue Region { get; } = new("AWS::Region", "Region", "the AWS region") { Alias = "AWS::Region" };

    public static UnknownValue Account { get; } = new("AWS::AccountId", "AccountId", "the AWS account's id") { Alias = "AWS::AccountId" };

    /// <summary>With <c>--keep-functions</c>, a function's value is its ARN, and not the URL of a service that replaces it.</summary>
    public bool KeepsFunctions { get; init; }

    /// <summary>That of the region from <c>--set</c>, else the usual one.</summary>
    public AwsPartition Partition => AwsPartition.Of(FindGiven(Region.Alias, VariablePrefix + "REGION", "REGION") ?? "");

    /// <summary>The <c>--set</c> names that nothing has looked up.</summary>
    public IEnumerable<string> UnusedNames => given.Keys.Except(_usedNames);

    public string? SuggestName(string name)
    {
        var variables = _unknownsByMarker.Values.Select(unknown => unknown.Variable);
        var asVariable = VariablePrefix + name.Replace(VariablePrefix, "");
        return Spelling.Closest(name, _usedNames) ?? Spelling.Closest(asVariable, variables);
    }

    public string ValueOrMarker(UnknownValue unknown)
    {
        var marker = MarkerFor(unknown);
        var registered = _unknownsByMarker[marker];
        if (registered.ResourceId is not null)
        {
            return marker;
        }

        return registered.GivenValue ?? marker;
    }

    public string ValueOrMarker(string nameStem, string description) =>
        ValueOrMarker(new UnknownValue($"{nameStem}: {description}", nameStem, description));

    /// <summary>The marker of a value that keeps its own variable, but is followed like a reference to the resource.</summary>
    public string MarkerLinkedTo(UnknownValue unknown, UnknownValue resource)
    {
        var marker = MarkerFor(unknown);
        _unknownsByMarker[marker] = Register(unknown) with { ResourceId = resource.ResourceId, IsApiResource = resource.IsApiResource };
        return marker;
    }

    /// <summary>Asks the user for the value if the file has only a dummy, such as <c>REPLACE_ME</c>.</summary>
    public string ReplaceDummy(string text, Regex validSyntax, string nameStem, string description)
    {
        if (!IsKnown(text) || validSyntax.IsMatch(text) || WasGiven(text))
        {
            return text;
        }

        if (text.Length > 0)
        {
            description += $", for which the file has {SafeText.Quote(text)}";
        }

        return ValueOrMarker(nameStem, description);
    }

    public string? GivenValue(UnknownValue unknown) => Register(unknown).GivenValue;

    public bool WasGiven(string value) => given.Values.Contains(value);

    /// <summary>Returns the value with its variable and its <c>--set</c> value filled in.</summary>
    public UnknownValue Register(UnknownValue unknown) => _unknownsByMarker[MarkerFor(unknown)];

    /// <summary>Looks up a <c>--set</c> that controls the import and is not a value in the config.</summary>
    public string? Option(string name)
    {
        var variable = Names.ToVariableName(name);
        return FindGiven(name, VariablePrefix + variable, variable);
    }

    public string[] ListOption(string name) => Option(name)?.Split(',', StringSplitOptions.TrimEntries) ?? [];

    public void MarkUsed(string name) => _usedNames.Add(name);

    public UnknownValue? FirstUnknownIn(string text) => Split(text).First().Unknown;

    /// <summary>The unknown value, if the text is exactly one marker.</summary>
    public UnknownValue? AsUnknown(string text) => _unknownsByMarker.GetValueOrDefault(text);

    public bool IsKnown(string text) => FirstUnknownIn(text) is null;

    /// <summary>Substitutes the <c>--set</c> values of resources, writing <paramref name="dollar"/> for each dollar sign in them.</summary>
    public string SubstituteGiven(string text, string dollar = "$") =>
        Marker().Replace(text, marker => AsUnknown(marker.Value)?.GivenValue?.Replace("$", dollar) ?? marker.Value);

    /// <summary>Replaces markers with readable names, for a message or a config key.</summary>
    public string Display(string text) => Marker().Replace(text, marker => AsUnknown(marker.Value)?.NameStem ?? marker.Value);

    public string ReplaceMarkers(string text, string replacement) =>
        Marker().Replace(text, marker => AsUnknown(marker.Value) is null ? marker.Value : replacement);

    /// <summary>Splits the text at its markers. The last part has no unknown value.</summary>
    public IEnumerable<TextPart> Split(string text)
    {
        var start = 0;
        foreach (Match marker in Marker().Matches(text))
        {
            if (AsUnknown(marker.Value) is { } unknown)
            {
                yield return new TextPart(text[start..marker.Index], unknown);
                start = marker.Index + marker.Length;
            }
        }

        yield return new TextPart(text[start..], null);
    }

    private string MarkerFor(UnknownValue unknown)
    {
        if (_markersByKey.TryGetValue(unknown.Key, out var existing))
        {
            return existing;
        }

        var name = _variableNames.Reserve(Names.ToVariableName(unknown.NameStem));
        var variable = VariablePrefix + name;
        var marker = $"\uFDD0{_nonce}{_markersByKey.Count}\uFDD1";
        _markersByKey[unknown.Key] = marker;
        _unknownsByMarker[marker] = unknown with { Variable = variable, GivenValue = FindGiven(unknown.Alias, variable, name) };
        return marker;
    }

    private string? FindGiven(params string?[] names)
    {
        var name = names.OfType<string>().FirstOrDefault(given.ContainsKey);
        if (name is null)
        {
            return null;
        }

        _usedNames.Add(name);
        return given[name];
    }

    [GeneratedRegex(MarkerPattern)]
    private static partial Regex Marker();
}

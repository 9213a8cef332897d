using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Policies;

/// <summary>Reads objects and strings from one policy's JSON, and enforces its size limits.</summary>
internal sealed class PolicyJson
{
    public const int MaxValues = 10_000;
    public const int MaxValueLength = 16_384;
    public const int MaxCharacters = 1_000_000;

    private const int BytesPerValue = 128;

    private int _values;
    private int _characters;

    public int Bytes => (_values * BytesPerValue) + (_characters * sizeof(char));

    public static string QuoteName(string name) => SafeText.Quote(SafeText.Shorten(name, 64));

    public static PolicyException UnknownElement(string what, string name, string[] names) =>
        new($"{what} has the unknown element {QuoteName(name)}; use {string.Join(", ", names)}");

    /// <summary>Where IAM expects a list, it also takes a single value.</summary>
    public static JsonElement[] OneOrMany(JsonElement json) => json.ValueKind == JsonValueKind.Array ? [.. json.EnumerateArray()] : [json];

    /// <summary>The members of an object. A duplicate name is an error, since parsers disagree on which one counts.</summary>
    public Dictionary<string, JsonElement> Members(JsonElement json, string what)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            throw new PolicyException($"{what} must be an object");
        }

        var members = new Dictionary<string, JsonElement>(StringComparer.Ordinal);
        foreach (var member in json.EnumerateObject())
        {
            if (!members.TryAdd(CountAgainstLimits(member.Name, what), member.Value))
            {
                throw new PolicyException($"{what} has {QuoteName(member.Name)} twice");
            }
        }

        return members;
    }

    /// <summary>The members of an object with fixed names. Nulls are dropped: typed languages write them for unset fields.</summary>
    public Dictionary<string, JsonElement> Elements(JsonElement json, string what, string[] names)
    {
        var members = Members(json, what);
        if (members.Keys.FirstOrDefault(name => !names.Contains(name)) is { } unknown)
        {
            throw UnknownElement(what, unknown, names);
        }

        return members.Where(member => member.Value.ValueKind != JsonValueKind.Null).ToDictionary();
    }

    /// <summary>Reads one string or a list of them.</summary>
    public string[] Strings(JsonElement json, string what, bool anyScalar = false) =>
        [.. OneOrMany(json).Select(item => String(item, what, anyScalar))];

    public string String(JsonElement json, string what, bool anyScalar = false)
    {
        if (json.ValueKind == JsonValueKind.String)
        {
            return CountAgainstLimits(json.GetString()!, what);
        }

        if (anyScalar && json.ValueKind is JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False)
        {
            return CountAgainstLimits(json.GetRawText(), what);
        }

        throw new PolicyException($"{what} has a value that is not a string");
    }

    private string CountAgainstLimits(string text, string what)
    {
        if (text.Length > MaxValueLength)
        {
            throw new PolicyException($"{what} has a value of more than {MaxValueLength} characters");
        }

        _values += 1 + text.AsSpan().Count("${");
        if (_values > MaxValues)
        {
            throw new PolicyException($"the policy has more than {MaxValues} names, values and variables");
        }

        _characters += text.Length;
        if (_characters > MaxCharacters)
        {
            throw new PolicyException($"the policy has more than {MaxCharacters} characters");
        }

        return text;
    }
}

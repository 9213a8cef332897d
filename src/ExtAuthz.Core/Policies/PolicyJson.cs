using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Policies;

/// <summary>Reads the shapes of a policy's JSON, and holds one policy to its limits.</summary>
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

    /// <summary>The members of an object. A name written twice is refused, since readers disagree on which one counts.</summary>
    public Dictionary<string, JsonElement> Members(JsonElement json, string what)
    {
        if (json.ValueKind != JsonValueKind.Object)
        {
            throw new PolicyException($"{what} must be an object");
        }

        var members = new Dictionary<string, JsonElement>(StringComparer.Ordinal);
        foreach (var member in json.EnumerateObject())
        {
            if (!members.TryAdd(Count(member.Name, what), member.Value))
            {
                throw new PolicyException($"{what} has {QuoteName(member.Name)} twice");
            }
        }

        return members;
    }

    /// <summary>The members of an object with fixed names, less the nulls that typed languages write for fields left unset.</summary>
    public Dictionary<string, JsonElement> Elements(JsonElement json, string what, string[] names)
    {
        var members = Members(json, what);
        return members.Keys.FirstOrDefault(name => !names.Contains(name)) is { } unknown
            ? throw new PolicyException($"{what} has the unknown element {QuoteName(unknown)}; use {string.Join(", ", names)}")
            : members.Where(member => member.Value.ValueKind != JsonValueKind.Null).ToDictionary();
    }

    public string[] Strings(JsonElement json, string what, bool anyScalar = false) => json.ValueKind == JsonValueKind.Array
        ? [.. json.EnumerateArray().Select(item => String(item, what, anyScalar))]
        : [String(json, what, anyScalar)];

    public string String(JsonElement json, string what, bool anyScalar = false) => json.ValueKind switch
    {
        JsonValueKind.String => Count(json.GetString()!, what),
        JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False when anyScalar => Count(json.GetRawText(), what),
        _ => throw new PolicyException($"{what} has a value that is not a string"),
    };

    private string Count(string text, string what)
    {
        _values += 1 + text.AsSpan().Count("${");
        _characters += text.Length;
        return text.Length > MaxValueLength ? throw new PolicyException($"{what} has a value of more than {MaxValueLength} characters")
            : _values > MaxValues ? throw new PolicyException($"the policy has more than {MaxValues} names, values and variables")
            : _characters > MaxCharacters ? throw new PolicyException($"the policy has more than {MaxCharacters} characters")
            : text;
    }
}

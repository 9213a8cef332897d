using System.Text.Json;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Core.Values;

/// <summary>What an expression gives: text, a JSON value, or nothing. JSON's null is nothing too.</summary>
internal readonly struct Value
{
    private readonly string? _text;

    public Value(string? text) => _text = text;

    public Value(JsonElement json) => Json = json.ValueKind == JsonValueKind.Null ? default : json;

    public JsonElement Json { get; }

    public bool IsMissing => _text is null && Json.ValueKind == JsonValueKind.Undefined;

    /// <summary>A string, or a number or boolean as JSON writes it. Null for an array, an object and nothing.</summary>
    public string? Scalar => _text ?? Json.ValueKind switch
    {
        JsonValueKind.String => Json.GetString(),
        JsonValueKind.True => "true",
        JsonValueKind.False => "false",
        JsonValueKind.Number => Json.GetRawText(),
        _ => null,
    };

    /// <summary>A scalar as it is, an array or object as compact JSON, and null for nothing.</summary>
    public string? Text => Scalar ?? (IsMissing ? null : JsonText.Ascii(Json));

    public static implicit operator Value(string? text) => new(text);

    public Value this[string name] => Json.ValueKind switch
    {
        JsonValueKind.Object when Json.TryGetProperty(name, out var member) => new Value(member),
        _ => default,
    };
}

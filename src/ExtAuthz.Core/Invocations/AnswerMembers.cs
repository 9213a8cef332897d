using System.Text.Json;
using System.Text.Unicode;

namespace ExtAuthz.Core.Invocations;

/// <summary>A JSON value, as a slice of a function's answer. The default is an absent member, which counts as null.</summary>
internal readonly record struct RawJson(JsonTokenType Kind, Memory<byte> Text)
{
    public bool IsNull => Kind is JsonTokenType.None or JsonTokenType.Null;

    /// <summary>The content of a string, in UTF-8. It is a slice of the answer unless the string has escapes.</summary>
    /// <exception cref="InvalidOperationException">The string has half of a surrogate pair.</exception>
    public Memory<byte> Unquote()
    {
        var content = Text[1..^1];
        if (!content.Span.Contains((byte)'\\'))
        {
            return content;
        }

        var reader = new Utf8JsonReader(Text.Span);
        reader.Read();
        var unescaped = GC.AllocateUninitializedArray<byte>(content.Length);
        return unescaped.AsMemory(0, reader.CopyString(unescaped));
    }
}

/// <summary>
/// The top-level members of a function's answer. They are slices of it, because a parsed document can take several times its size.
/// </summary>
internal sealed class AnswerMembers
{
    // More than any format knows, so an answer with this many has an unknown one among them.
    private const int MaxOtherNames = 16;
    private const int MaxNameBytes = 64;

    private static readonly string[] KnownNames =
        ["statusCode", "headers", "multiValueHeaders", "cookies", "body", "isBase64Encoded", "errorMessage", "errorType"];

    private static readonly JsonReaderOptions Options = new() { MaxDepth = 10_000 };

    private readonly Dictionary<string, RawJson> _members = [];

    private AnswerMembers(RawJson whole) => Whole = whole;

    /// <summary>Its kind is <see cref="JsonTokenType.None"/> if the answer is not JSON.</summary>
    public RawJson Whole { get; private set; }

    /// <summary>All the known names, and the first few others.</summary>
    public IEnumerable<string> Names => _members.Keys;

    public RawJson this[string name] => _members.GetValueOrDefault(name);

    public static AnswerMembers Parse(Memory<byte> answer)
    {
        var notJson = new RawJson(JsonTokenType.None, answer);
        if (!Utf8.IsValid(answer.Span))
        {
            return new AnswerMembers(notJson);
        }

        try
        {
            var members = new AnswerMembers(notJson);
            members.Read(answer);
            return members;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return new AnswerMembers(notJson);
        }
    }

    private static RawJson ReadValue(ref Utf8JsonReader reader, Memory<byte> answer)
    {
        var kind = reader.TokenType;
        var start = (int)reader.TokenStartIndex;
        reader.Skip();
        return new RawJson(kind, answer[start..(int)reader.BytesConsumed]);
    }

    private void Read(Memory<byte> answer)
    {
        var reader = new Utf8JsonReader(answer.Span, Options);
        reader.Read();
        if (reader.TokenType == JsonTokenType.StartObject)
        {
            Whole = new RawJson(JsonTokenType.StartObject, answer);
            ReadMembers(ref reader, answer);
        }
        else
        {
            Whole = ReadValue(ref reader, answer);
        }

        // Throws if anything but white space follows the value.
        reader.Read();
    }

    private void ReadMembers(ref Utf8JsonReader reader, Memory<byte> answer)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            var name = reader.ValueSpan.Length <= MaxNameBytes ? reader.GetString()! : "";
            reader.Read();
            var value = ReadValue(ref reader, answer);
            if (_members.Count < MaxOtherNames || KnownNames.Contains(name))
            {
                _members[name] = value;
            }
        }
    }
}

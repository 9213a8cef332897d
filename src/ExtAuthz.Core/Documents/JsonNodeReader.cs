using System.Text;
using System.Text.Json;

namespace ExtAuthz.Core.Documents;

internal sealed class JsonNodeReader(byte[] json, string file)
{
    private readonly TextPool _texts = new();
    private int _offset;
    private int _line = 1;
    private int _column = 1;

    /// <summary>Null when the text is not JSON: it may still be YAML in flow style.</summary>
    public static Node? TryRead(string text, string file)
    {
        var json = Encoding.UTF8.GetBytes(text);
        var reader = new Utf8JsonReader(
            json,
            new JsonReaderOptions
            {
                AllowTrailingCommas = true,
                CommentHandling = JsonCommentHandling.Skip,
                MaxDepth = Document.MaxDepth + 1,
            });
        try
        {
            reader.Read();
            var root = new JsonNodeReader(json, file).ReadValue(ref reader);
            return reader.Read() ? null : root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    private Node ReadValue(ref Utf8JsonReader reader)
    {
        var position = MoveTo((int)reader.TokenStartIndex);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject or JsonTokenType.StartArray when reader.CurrentDepth >= Document.MaxDepth:
                throw Document.TooDeep(position);
            case JsonTokenType.StartObject:
                List<Entry> entries = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var key = (ScalarNode)ReadValue(ref reader);
                    reader.Read();
                    entries.Add(new Entry(key, ReadValue(ref reader)));
                }

                return new MappingNode(position, entries.ToArray());
            case JsonTokenType.StartArray:
                List<Node> items = [];
                while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
                {
                    items.Add(ReadValue(ref reader));
                }

                return new SequenceNode(position, items.ToArray());
            case JsonTokenType.String or JsonTokenType.PropertyName:
                return new ScalarNode(position, _texts.Share(reader.GetString()!), isPlain: false);
            default:
                return new ScalarNode(position, Encoding.UTF8.GetString(reader.ValueSpan), isPlain: true);
        }
    }

    private Position MoveTo(int offset)
    {
        for (; _offset < offset; _offset++)
        {
            var startsCharacter = (json[_offset] & 0xC0) != 0x80;
            if (json[_offset] == '\n')
            {
                _line++;
                _column = 1;
            }
            else if (startsCharacter)
            {
                _column++;
            }
        }

        return new Position(file, _line, _column);
    }
}

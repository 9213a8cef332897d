using System.Text.Json;
using CsCheck;
using ExtAuthz.Core.Requests;
using ExtAuthz.Core.Values;

namespace ExtAuthz.Tests.Requests;

public sealed class HeaderValuesTests
{
    private static readonly Gen<string> Pieces =
        Gen.OneOf("a", " ", "%", "41", "+", "\r", "\n", "\0", "\u007f", "\u0085", "é", "\u2028", "😀", "\"", "\\");

    [Theory]
    [InlineData("\"auth0|a b+c@d\"", "auth0|a b+c@d")]
    [InlineData("\"100%\"", "100%25")]
    [InlineData("\" a b  \"", "%20a b%20%20")]
    [InlineData("\" \"", "%20")]
    [InlineData("\"a\\r\\n\\t\\u0000\\u007f\"", "a%0D%0A%09%00%7F")]
    [InlineData("\"Zoë 😀\"", "Zo%C3%AB %F0%9F%98%80")]
    [InlineData("\"\"", "")]
    [InlineData("12345678901234567890.50", "12345678901234567890.50")]
    [InlineData("true", "true")]
    [InlineData("null", null)]
    [InlineData("[]", "[]")]
    [InlineData("[ \"a\" ]", "[\"a\"]")]
    [InlineData("{ \"a\": [1, \"100% é\\n\"] }", "{\"a\":[1,\"100% \\u00e9\\n\"]}")]
    public void Encode_EachKindOfValue_HasOneForm(string json, string? expected) =>
        Assert.Equal(expected, HeaderValues.Encode(new Value(JsonElement.Parse(json))));

    [Fact]
    public void Encode_AnyText_IsPrintableAsciiThatTurnsBack() =>
        Pieces.Array[0, 8].ForAll(2000, parts =>
        {
            var text = string.Concat(parts);
            var (plain, list) = (HeaderValues.Encode(text), HeaderValues.Encode(new Value(JsonSerializer.SerializeToElement(parts)))!);

            Assert.All([plain, list], value => Assert.Matches(@"\A(?! )[ -~]*(?<! )\z", value));
            Assert.Equal(text, Uri.UnescapeDataString(plain));
            Assert.Equal(parts, JsonSerializer.Deserialize<string[]>(list));
        });
}

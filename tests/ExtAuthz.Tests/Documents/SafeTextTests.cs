using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Tests.Documents;

public sealed class SafeTextTests
{
    // Default_Ignorable_Code_Point, from Unicode's DerivedCoreProperties.txt. It includes every direction control.
    [Theory]
    [InlineData(0x00AD, 0x00AD)]
    [InlineData(0x034F, 0x034F)]
    [InlineData(0x061C, 0x061C)]
    [InlineData(0x115F, 0x1160)]
    [InlineData(0x17B4, 0x17B5)]
    [InlineData(0x180B, 0x180F)]
    [InlineData(0x200B, 0x200F)]
    [InlineData(0x202A, 0x202E)]
    [InlineData(0x2060, 0x206F)]
    [InlineData(0x3164, 0x3164)]
    [InlineData(0xFE00, 0xFE0F)]
    [InlineData(0xFEFF, 0xFEFF)]
    [InlineData(0xFFA0, 0xFFA0)]
    [InlineData(0xFFF0, 0xFFF8)]
    [InlineData(0x1BCA0, 0x1BCA3)]
    [InlineData(0x1D173, 0x1D17A)]
    [InlineData(0xE0000, 0xE0FFF)]
    public void OneLine_IgnorableCodePoint_BecomesItsJsonEscape(int first, int last)
    {
        var text = string.Concat(Enumerable.Range(first, last - first + 1).Select(char.ConvertFromUtf32));

        var escaped = SafeText.OneLine(text);

        Assert.Matches(@"\A(\\u[0-9a-f]{4})+\z", escaped);
        Assert.Equal(text, System.Text.Json.JsonElement.Parse($"\"{escaped}\"").GetString());
    }

    [Fact]
    public void OneLine_HalfASurrogatePair_IsEscaped() => Assert.Equal(@"\udc00a\ud800", SafeText.OneLine("\uDC00a\uD800"));

    [Fact]
    public void OneLine_VisibleTextInAnyScript_IsKept()
    {
        const string Text = "café e\u0301 漢字 שלום مرحبا \U0001F600";

        Assert.Equal(Text, SafeText.OneLine(Text));
    }

    [Fact]
    public void RouteKey_WithAnEmojiAndItsVariationSelector_Loads() =>
        Assert.Empty(ConfigLoader.Parse("routes: {GET /\u2764\uFE0F: {authorizer: none}}", "a.yaml").Errors);
}

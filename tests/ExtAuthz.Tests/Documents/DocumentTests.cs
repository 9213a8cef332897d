using System.Text;
using ExtAuthz.Core.Documents;

namespace ExtAuthz.Tests.Documents;

public sealed class DocumentTests
{
    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    public void Decode_AnyUnicodeEncodingWithCrlf_GivesTheSameText(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] bytes = [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes("a: café\r\nb: 1\r\n")];

        Assert.Equal("a: café\nb: 1\n", TextFile.Decode(bytes, "f"));
    }

    [Fact]
    public void Decode_LegacyCodePage_NamesThePlace()
    {
        var error = Assert.Throws<DocumentException>(() => TextFile.Decode(Encoding.Latin1.GetBytes("a: 1\nb: café"), "f"));

        Assert.Equal("f:2:7: the byte 0xE9 is not UTF-8; save the file as UTF-8", error.Message);
    }

    [Theory]
    [InlineData("a: 2.0\nb: 012345678901", 2, 4)]
    [InlineData("{\n\t\"a\": 2.0,\n\t\"b\": \"012345678901\"\n}", 3, 7)]
    [InlineData("{a: 2.0, b: 012345678901}", 1, 13)]
    public void Parse_Numbers_KeepTheirTextAndPlace(string text, int line, int column)
    {
        var root = (MappingNode)Document.Parse(text, "f");

        Assert.Equal(["2.0", "012345678901"], root.Entries.Select(entry => ((ScalarNode)entry.Value).Text));
        Assert.Equal(new Position("f", line, column), root["b"]!.Position);
    }

    [Fact]
    public void Parse_MergeKey_OwnKeysWin()
    {
        var root = (MappingNode)Document.Parse("base: &b {x: 1, y: 2}\nuse: {<<: *b, y: 3}", "f");

        Assert.Equal(
            ["y=3", "x=1"], ((MappingNode)root["use"]!).Entries.Select(entry => $"{entry.Key.Text}={((ScalarNode)entry.Value).Text}"));
    }

    public static TheoryData<string, string> BadDocuments => new()
    {
        { "a: [1, 2", "not valid YAML" },
        { "a:\n\tb: 1", "not tabs" },
        { "a: {b: ${env:X}}", "put quotes around" },
        { "a: &a [*a]", "no finished anchor" },
        { "a: 1\n---\nb: 2", "second document" },
        { new string('[', 101) + new string(']', 101), "deeper than 100" },
        { "a: " + new string('[', 100_000), "deeper than 100" },
        { "a0: &a0 [x]\n" + string.Concat(Enumerable.Range(1, 40).Select(i => $"a{i}: &a{i} [*a{i - 1}, *a{i - 1}]\n")), "aliases expand" },
        { "a0: &a0 [x]\n" + string.Concat(Enumerable.Range(1, 200).Select(i => $"a{i}: &a{i} [*a{i - 1}]\n")), "deeper than 100" },
    };

    [Theory]
    [MemberData(nameof(BadDocuments), DisableDiscoveryEnumeration = true)]
    public void Parse_BadDocument_NamesTheCause(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<DocumentException>(() => Document.Parse(text, "f")).Message);
}

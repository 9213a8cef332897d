using ExtAuthz.Core.Documents;
using ExtAuthz.EnvoyConfig;

namespace ExtAuthz.Tests.EnvoyConfig;

public sealed class YamlTests
{
    [Theory]
    [InlineData("a\u3164b\u115f", @"a\u3164b\u115f")]
    [InlineData("a\ufe0f\U000e0100", @"a\ufe0f\U000e0100")]
    [InlineData("a\U000e0041\U000e007f", @"a\U000e0041\U000e007f")]
    [InlineData("a\u00a0\u202e\n", @"a\u00a0\u202e\u000a")]
    [InlineData("é 😀", "é 😀")]
    public void Text_WithInvisibleCharacters_ShowsThemAndReadsBackTheSame(string text, string written)
    {
        Yaml yaml = $"path: {text}";

        Assert.Equal($"path: \"{written}\"", yaml.ToString());
        Assert.Equal(text, Document.Parse(yaml.ToFileText(), "envoy.yaml").FindText("path"));
    }
}

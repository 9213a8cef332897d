using CsCheck;
using ExtAuthz.Core.Policies;

namespace ExtAuthz.Tests.Policies;

public sealed class WildcardTests
{
    [Theory]
    [InlineData("", "", true)]
    [InlineData("*", "", true)]
    [InlineData("?", "", false)]
    [InlineData("a*a", "a", false)]
    [InlineData("a**b", "ab", true)]
    [InlineData("api/*/GET/x", "api/prod/POST/a/GET/x", true)]
    [InlineData("pets/*", "pets/", true)]
    [InlineData("pets/*", "pets", false)]
    [InlineData("Pets", "pets", false)]
    [InlineData("a.c", "abc", false)]
    [InlineData("a", "*", false)]
    [InlineData("a?b", "a😀b", true)]
    [InlineData("a??b", "a😀b", false)]
    public void IsMatch_Case_FollowsIam(string pattern, string text, bool expected) =>
        Assert.Equal(expected, Wildcard.IsMatch(pattern, text));

    [Fact]
    public void IsMatch_RandomShortPatterns_AgreesWithATable()
    {
        // š and 😀 share low bytes with a and with U+F600, which the bit tables must keep apart.
        var cases = Gen.Select(Text(8, "a", "b", "š", "😀", "*", "*", "?"), Text(10, "a", "a", "b", "š", "😀", "\uF600", "*"));
        cases.ForAll(30_000, each =>
        {
            var (pattern, text) = each;
            Assert.Equal(ByTable(pattern, text), Wildcard.IsMatch(pattern, text));
        });
    }

    [Fact]
    public void IsMatch_PiecesLongerThanAWord_AgreesWithATable()
    {
        Gen.Select(Text(260, "a", "a", "a", "b"), Gen.Int).ForAll(1_000, each =>
        {
            var (text, seed) = each;
            var random = new Random(seed);
            var piece = text[random.Next((text.Length / 4) + 1)..^random.Next((text.Length / 4) + 1)];
            var edited = piece.Select(letter => random.Next(150) switch { 0 => 'b', 1 => '*', < 6 => '?', _ => letter });
            var pattern = $"*{string.Concat(edited)}*";
            Assert.Equal(ByTable(pattern, text), Wildcard.IsMatch(pattern, text));
        });
    }

    // A matcher that backtracks would not finish these.
    [Fact]
    public void IsMatch_PatternsBuiltToBacktrack_Ends()
    {
        var text = new string('a', 60_000);

        Assert.False(Wildcard.IsMatch(string.Concat(Enumerable.Repeat("*a", 250)) + "*b*", text));
        Assert.False(Wildcard.IsMatch($"*{string.Concat(Enumerable.Repeat("a?", 250))}b*", text));
    }

    private static Gen<string> Text(int longest, params string[] letters) =>
        Gen.Int[0, letters.Length - 1].Select(index => letters[index])
            .Array[0, longest].Select(parts => string.Concat(parts));

    private static bool ByTable(string pattern, string text)
    {
        var letters = text.EnumerateRunes().ToArray();
        var matched = new bool[letters.Length + 1];
        matched[0] = true;
        foreach (var token in pattern.EnumerateRunes())
        {
            var next = new bool[matched.Length];
            for (var end = 0; end < next.Length; end++)
            {
                next[end] = token.Value == '*'
                    ? matched[end] || (end > 0 && next[end - 1])
                    : end > 0 && matched[end - 1] && (token.Value == '?' || token == letters[end - 1]);
            }

            matched = next;
        }

        return matched[^1];
    }
}

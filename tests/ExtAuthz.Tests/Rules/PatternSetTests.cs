using CsCheck;
using ExtAuthz.Core.Policies;
using ExtAuthz.Core.Rules;

namespace ExtAuthz.Tests.Rules;

public sealed class PatternSetTests
{
    [Fact]
    public void MatchesAny_AgreesWithTryingEachPattern() =>
        Gen.Select(Gen.String[Gen.Char["ab*?"], 0, 4].Array[0, 4], Gen.String[Gen.Char["ab*"], 0, 4]).ForAll(5000, each =>
        {
            var (patterns, text) = each;
            Assert.Equal(patterns.Any(pattern => Wildcard.IsMatch(pattern, text)), new PatternSet(patterns).MatchesAny([text]));
        });

    [Fact]
    public void MatchesAny_WithTooMuchWork_GivesNoAnswer()
    {
        var text = new string('a', 60_000);
        var numbers = Enumerable.Range(0, 1000).ToList();

        Assert.Null(new PatternSet(numbers.Select(number => $"*{number}*")).MatchesAny([text]));
        Assert.False(new PatternSet(numbers.Select(number => $"*@{number}")).MatchesAny([text]));
    }
}

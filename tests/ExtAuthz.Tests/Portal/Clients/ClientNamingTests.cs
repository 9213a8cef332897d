using ExtAuthz.Portal.Clients;
using ExtAuthz.Portal.Problems;

namespace ExtAuthz.Tests.Portal.Clients;

public sealed class ClientNamingTests
{
    [Theory]
    [InlineData("Acme  sync")]
    [InlineData("  Acme \u00A0 sync ")]
    [InlineData("Acme\u3000sync")]
    public void RunOfSpaces_BecomesOne(string typed) => Assert.Equal("Acme sync", ClientNaming.Parse("shop", "sales", typed).Label);

    [Theory]
    [InlineData("a", 108)]
    [InlineData("é", 18)]
    [InlineData("取", 12)]
    [InlineData("🙂", 9)]
    public void NameThatIsTooLong_IsToldWhatFits(string character, int count)
    {
        var fitting = string.Concat(Enumerable.Repeat(character, count));

        var error = Assert.Throws<ProblemException>(() => ClientNaming.Parse("shop", "sales", fitting + character));

        Assert.Contains($"fits: `{fitting}`", error.Message);
        Assert.Matches("108 characters from A to Z, or 18 accented.* or 12 Chinese, Japanese", error.Message);
        Assert.Equal(fitting, ClientNaming.Parse("shop", "sales", fitting).Label);
    }
}

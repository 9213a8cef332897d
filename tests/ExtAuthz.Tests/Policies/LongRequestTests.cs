using ExtAuthz.Core.Policies;
using static ExtAuthz.Tests.Policies.PolicyRequest;

namespace ExtAuthz.Tests.Policies;

// Scanning the request once for each value would pass the limit many times over, so a verdict shows that it was not.
public sealed class LongRequestTests
{
    private static readonly string Padding = new('x', 60_000);

    [Theory]
    [InlineData("", "NoMatch")]
    [InlineData("bot4999/", "Deny")]
    public void ManyPatterns_AgainstALongHeaderOrPath_GiveAVerdict(string needle, string expected)
    {
        var byHeader = Identity(Deny($"`Resource`:`*`,`Condition`:{{`StringLike`:{{`aws:UserAgent`:[{Many(i => $"*bot{i}/*")}]}}}}"));
        var byPath = Identity(Deny($"`Resource`:[{Many(i => $"{Api}/*bot{i}/*")}]"));
        var request = new PolicyRequest { UserAgent = Padding + needle, Resource = $"{Api}/prod/GET/{Padding}{needle}" };

        Assert.Equal(expected, byHeader.Evaluate(request).ToString());
        Assert.Equal(expected, byPath.Evaluate(request).ToString());
    }

    [Fact]
    public void PatternsThatAllNeedAScan_FailThePolicyAtTheLimit()
    {
        var policy = Identity(Deny($"`Resource`:`*`,`Condition`:{{`StringLike`:{{`aws:UserAgent`:[{Many(_ => "*xxx*y*")}]}}}}"));

        Assert.Equal(PolicyVerdict.NoMatch, policy.Evaluate(new PolicyRequest { UserAgent = Padding[..PolicyEvaluation.MaxShortLength] }));
        var error = Assert.Throws<PolicyException>(() => policy.Evaluate(new PolicyRequest { UserAgent = Padding }));
        Assert.Contains("would scan", error.Message);
    }

    private static string Deny(string elements) => $"{{`Effect`:`Deny`,`Action`:`*`,{elements}}}";

    private static string Many(Func<int, string> value) => string.Join(',', Enumerable.Range(0, 5_000).Select(i => $"`{value(i)}`"));
}

using ExtAuthz.Core.Policies;
using static ExtAuthz.Tests.Policies.PolicyRequest;

namespace ExtAuthz.Tests.Policies;

public sealed class ConditionTests
{
    [Theory]
    [InlineData("StringEquals", "AWS:useragent", "[`x`,`curl/8`]", true)]
    [InlineData("StringEquals", "aws:UserAgent", "`curl/*`", false)]
    [InlineData("StringEquals", "aws:UserAgent", "`CURL/8`", false)]
    [InlineData("StringEqualsIgnoreCase", "aws:UserAgent", "`CURL/8`", true)]
    [InlineData("StringNotEquals", "aws:UserAgent", "[`x`,`curl/8`]", false)]
    [InlineData("StringNotEqualsIgnoreCase", "aws:UserAgent", "`wget`", true)]
    [InlineData("StringLike", "aws:UserAgent", "`c*/?`", true)]
    [InlineData("StringNotLike", "aws:UserAgent", "`c*`", false)]
    [InlineData("StringLike", "aws:PrincipalArn", "`*/${aws:username}`", true)]
    [InlineData("StringEquals", "aws:PrincipalAccount", "123456789012", true)]
    [InlineData("StringEquals", "aws:PrincipalType", "`User`", true)]
    [InlineData("NumericEquals", "aws:EpochTime", "1704164645", true)]
    [InlineData("NumericNotEquals", "aws:EpochTime", "`1704164645.0`", false)]
    [InlineData("NumericLessThan", "aws:EpochTime", "1704164645", false)]
    [InlineData("NumericLessThanEquals", "aws:EpochTime", "1704164645", true)]
    [InlineData("NumericGreaterThan", "aws:EpochTime", "999", true)]
    [InlineData("NumericGreaterThanEquals", "aws:EpochTime", "1704164646", false)]
    [InlineData("DateEquals", "aws:CurrentTime", "`2024-01-02T04:04:05+01:00`", true)]
    [InlineData("DateLessThan", "aws:CurrentTime", "`2024-01-02T03:04:05.001Z`", true)]
    [InlineData("DateGreaterThan", "aws:CurrentTime", "`2024-01-02`", true)]
    [InlineData("DateGreaterThan", "aws:CurrentTime", "1704164645", false)]
    [InlineData("DateLessThan", "aws:EpochTime", "`2024-01-02T03:05Z`", true)]
    [InlineData("Bool", "aws:SecureTransport", "true", true)]
    [InlineData("Bool", "aws:SecureTransport", "`false`", false)]
    [InlineData("BinaryEquals", "aws:PrincipalType", "`User`", true)]
    [InlineData("IpAddress", "aws:SourceIp", "[`2001:db8::/32`,`192.0.2.0/24`]", true)]
    [InlineData("IpAddress", "aws:SourceIp", "`::/0`", false)]
    [InlineData("NotIpAddress", "aws:SourceIp", "`192.0.2.7`", false)]
    [InlineData("ArnEquals", "aws:PrincipalArn", "`arn:aws:iam::*:user/*`", true)]
    [InlineData("ArnNotLike", "aws:PrincipalArn", "`arn:aws:iam::*:role/*`", true)]
    [InlineData("ArnLike", "aws:UserAgent", "`arn:*`", false)]
    [InlineData("Null", "aws:UserAgent", "false", true)]
    [InlineData("Null", "aws:UserAgent", "true", false)]
    [InlineData("StringEqualsIfExists", "aws:UserAgent", "`x`", false)]
    [InlineData("ForAllValues:StringEquals", "aws:UserAgent", "`x`", false)]
    [InlineData("IpAddress", "aws:SourceIp", "`0.0.0.0/0`", true)]
    [InlineData("ForAnyValue:StringNotEquals", "aws:UserAgent", "`x`", true)]
    public void Holds_KeyIsPresent_ComparesIt(string name, string key, string values, bool expected) =>
        Assert.Equal(expected, Holds($"`{name}`:{{`{key}`:{values}}}"));

    [Theory]
    [InlineData("StringLike", "*", false)]
    [InlineData("StringNotLike", "*", true)]
    [InlineData("NotIpAddress", "0.0.0.0/0", true)]
    [InlineData("NumericLessThan", "1", false)]
    [InlineData("Bool", "false", false)]
    [InlineData("BoolIfExists", "false", true)]
    [InlineData("ForAllValues:StringEquals", "x", true)]
    [InlineData("ForAnyValue:StringNotEquals", "x", false)]
    [InlineData("ForAnyValue:StringEqualsIfExists", "x", true)]
    [InlineData("Null", "true", true)]
    [InlineData("Null", "false", false)]
    public void Holds_KeyIsAbsent_DependsOnTheOperator(string name, string value, bool expected)
    {
        Assert.Equal(expected, Holds($"`{name}`:{{`aws:Referer`:`{value}`}}"));
        Assert.Equal(expected, Holds($"`{name}`:{{`aws:SourceVpce`:`{value}`}}"));
    }

    [Fact]
    public void Holds_SeveralOperatorsAndKeys_NeedsAll()
    {
        Assert.True(Holds("`Bool`:{`aws:SecureTransport`:true},`StringLike`:{`aws:UserAgent`:`*`,`aws:username`:`a*`}"));
        Assert.False(Holds("`Bool`:{`aws:SecureTransport`:true},`StringLike`:{`aws:UserAgent`:`*`,`aws:username`:`b*`}"));
        Assert.False(Holds("`Bool`:{`aws:SecureTransport`:false},`StringLike`:{`aws:UserAgent`:`*`,`aws:username`:`a*`}"));
    }

    [Theory]
    [InlineData("`stringequals`:{`aws:Referer`:`SECRET`}")]
    [InlineData("`NumericAbout`:{`aws:Referer`:1}")]
    [InlineData("`ForSome:StringEquals`:{`aws:Referer`:`SECRET`}")]
    [InlineData("`NullIfExists`:{`aws:Referer`:true}")]
    [InlineData("`Null`:{`aws:Referer`:`SECRET`}")]
    [InlineData("`Bool`:{`aws:Referer`:`SECRET`}")]
    [InlineData("`NumericEquals`:{`aws:Referer`:`SECRET`}")]
    [InlineData("`DateEquals`:{`aws:Referer`:`SECRET`}")]
    [InlineData("`NotIpAddress`:{`aws:Referer`:`SECRET`}")]
    [InlineData("`ArnLike`:{`aws:Referer`:`SECRET`}")]
    [InlineData("`BinaryEquals`:{`aws:Referer`:`SECRET!`}")]
    [InlineData("`StringNotEquals`:{`aws:Referer`:[]}")]
    [InlineData("`StringEquals`:{`aws:Referer`:null}")]
    [InlineData("`StringEquals`:{}")]
    [InlineData("`NumericNotEquals`:{`aws:UserAgent`:1}")]
    [InlineData("`NotIpAddress`:{`aws:UserAgent`:`10.0.0.0/8`}")]
    public void Holds_CannotBeEvaluated_FailsThePolicy(string conditions)
    {
        var message = Assert.Throws<PolicyException>(() => Holds(conditions)).Message;

        Assert.StartsWith("statement 1: ", message);
        Assert.DoesNotMatch("SECRET|curl", message);
    }

    [Fact]
    public void UnknownKeys_KeysThatOnlyAwsHas_AreListedOnce() => Assert.Equal(
        ["aws:SourceVpce"], Policy("`Null`:{`aws:SourceVpce`:true,`aws:Referer`:true},`StringLike`:{`aws:sourcevpce`:`*`}").UnknownKeys);

    private static PolicyDocument Policy(string conditions) =>
        Identity($"{{`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`,`Condition`:{{{conditions}}}}}");

    private static bool Holds(string conditions) =>
        Policy(conditions).Evaluate(new PolicyRequest { PrincipalArn = Alice }) == PolicyVerdict.Allow;
}

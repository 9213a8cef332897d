using ExtAuthz.Core.Policies;
using static ExtAuthz.Tests.Policies.PolicyRequest;

namespace ExtAuthz.Tests.Policies;

public sealed class PrincipalsTests
{
    private const string Root = "arn:aws:iam::123456789012:root";
    private const string Session = "arn:aws:sts::123456789012:assumed-role/reader/i-1";

    [Theory]
    [InlineData("`Principal`:`*`", null, true)]
    [InlineData("`Principal`:{`AWS`:`*`}", null, true)]
    [InlineData("`Principal`:{`AWS`:`123456789012`}", null, false)]
    [InlineData("`Principal`:{`AWS`:`123456789012`}", Alice, true)]
    [InlineData("`Principal`:{`AWS`:`" + Root + "`}", Session, true)]
    [InlineData("`Principal`:{`AWS`:`999999999999`}", Alice, false)]
    [InlineData("`Principal`:{`AWS`:[`" + Alice + "`]}", Alice, true)]
    [InlineData("`Principal`:{`AWS`:`" + Alice + "`}", Alice + "2", false)]
    [InlineData("`Principal`:{`AWS`:`arn:aws:iam::123456789012:role/team/reader`}", Session, true)]
    [InlineData("`Principal`:{`AWS`:`arn:aws:iam::999999999999:role/reader`}", Session, false)]
    [InlineData("`Principal`:{`AWS`:`" + Session + "`}", Session + "2", false)]
    [InlineData("`Principal`:{`Service`:`events.amazonaws.com`}", Alice, false)]
    [InlineData("`NotPrincipal`:{`AWS`:`" + Alice + "`}", Alice, false)]
    [InlineData("`NotPrincipal`:{`AWS`:`" + Alice + "`}", null, true)]
    [InlineData("`NotPrincipal`:{`AWS`:`" + Root + "`}", Root, false)]
    [InlineData("`NotPrincipal`:{`AWS`:`" + Root + "`}", Alice, true)]
    public void Deny_Principal_CoversTheCallersItNames(string principal, string? caller, bool expected) =>
        Assert.Equal(expected ? PolicyVerdict.Deny : PolicyVerdict.NoMatch, Evaluate("Deny", principal, caller));

    [Theory]
    [InlineData("`" + Root + "`", Alice, "DelegatedToAccount")]
    [InlineData("`123456789012`", Session, "DelegatedToAccount")]
    [InlineData("`123456789012`", Root, "Allow")]
    [InlineData("[`123456789012`,`" + Alice + "`]", Alice, "Allow")]
    [InlineData("[`123456789012`,`*`]", Alice, "Allow")]
    public void Allow_OfAnAccount_OnlyDelegatesToIt(string principals, string caller, string expected) =>
        Assert.Equal(expected, Evaluate("Allow", $"`Principal`:{{`AWS`:{principals}}}", caller).ToString());

    [Theory]
    [InlineData("aws:PrincipalAccount", "anonymous")]
    [InlineData("aws:PrincipalType", "Anonymous")]
    public void Deny_OfAnonymousCallers_CoversOnlyThem(string key, string value)
    {
        var elements = $"`Principal`:`*`,`Condition`:{{`StringEquals`:{{`{key}`:`{value}`}}}}";

        Assert.Equal(PolicyVerdict.Deny, Evaluate("Deny", elements, caller: null));
        Assert.Equal(PolicyVerdict.NoMatch, Evaluate("Deny", elements, Alice));
    }

    [Fact]
    public void Allow_NotPrincipalOfAnAccount_LeavesOutItsUsers() =>
        Assert.Equal(PolicyVerdict.NoMatch, Evaluate("Allow", "`NotPrincipal`:{`AWS`:`123456789012`}", Alice));

    [Theory]
    [InlineData("`Sid`:`no principal`")]
    [InlineData("`Principal`:`" + Alice + "`")]
    [InlineData("`Principal`:{}")]
    [InlineData("`NotPrincipal`:{`AWS`:[]}")]
    [InlineData("`Principal`:{`aws`:`*`}")]
    [InlineData("`Principal`:{`AWS`:`alice`}")]
    [InlineData("`Principal`:{`AWS`:`arn:aws:iam::123456789012:user/*`}")]
    [InlineData("`Principal`:{`AWS`:`arn:aws:iam::123456789012:group/staff`}")]
    public void Parse_BadPrincipal_FailsThePolicy(string principal) =>
        Assert.Contains("Principal", Assert.Throws<PolicyException>(() => Evaluate("Deny", principal, Alice)).Message);

    [Fact]
    public void PrincipalArnKey_OfASession_IsItsRole() => Assert.Equal(PolicyVerdict.Allow, Evaluate(
        "Allow", "`Principal`:`*`,`Condition`:{`ArnEquals`:{`aws:PrincipalArn`:`arn:aws:iam::123456789012:role/reader`}}", Session));

    private static PolicyVerdict Evaluate(string effect, string principal, string? caller) =>
        OnResource($"{{`Effect`:`{effect}`,{principal},`Action`:`*`,`Resource`:`execute-api:/prod/GET/pets`}}")
            .Evaluate(new PolicyRequest { PrincipalArn = caller });
}

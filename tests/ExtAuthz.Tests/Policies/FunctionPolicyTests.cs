using ExtAuthz.Core.Policies;
using static ExtAuthz.Tests.Policies.PolicyRequest;

namespace ExtAuthz.Tests.Policies;

public sealed class FunctionPolicyTests
{
    private const string AllowAll = "{`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`}";

    [Theory]
    [InlineData("`Effect`:`allow`,`Action`:`execute-api:invoke`,`Resource`:`*`", "Allow")]
    [InlineData("`effect`:`ALLOW`,`action`:[`*`],`resource`:[[`*`]]", "Allow")]
    [InlineData("`Effect`:`Allow`,`effect`:`Allow`,`Action`:`*`,`Resource`:`*`", "Allow")]
    [InlineData("`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`,`NotAction`:[],`NotResource`:[],`Condition`:[],`Conditions`:{}", "Allow")]
    [InlineData("`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`,`Principal`:`*`,`Description`:`all`,`Sid`:7", "Allow")]
    [InlineData("`Effect`:`Allow`,`Action`:`*`,`Resource`:[`/pets`,null,`arn:aws:*:*:*:*`]", "Allow")]
    [InlineData("`Effect`:`Allow`,`Action`:`*`,`Resource`:`arn:aws:*`", "Allow")]
    [InlineData("`Effect`:`Allow`,`Action`:`*`,`Resource`:`/pets`", "NoMatch")]
    [InlineData("`Effect`:`Allow`,`Action`:`*`,`NotResource`:[]", "NoMatch")]
    [InlineData("`Effect`:`Allow`,`Resource`:`*`", "NoMatch")]
    [InlineData("`effect`:`allow`,`action`:`*`,`resource`:`*`,`condition`:{`IpAddress`:{`aws:SourceIp`:`10.0.0.0/8`}}", "NoMatch")]
    public void Allow_WrittenLoosely_CoversNoMoreThanItSays(string statement, string expected) =>
        Assert.Equal(expected, Evaluate($"{{`Statement`:{{{statement}}}}}"));

    [Theory]
    [InlineData("`Effect`:`deny`,`Action`:`*`,`Resource`:`*`", "Deny")]
    [InlineData("`effect`:`DENY`,`action`:`*`,`resource`:`" + Api + "/*/GET/pets`", "Deny")]
    [InlineData("`Effect`:`Deny`", "Deny")]
    [InlineData("`Effect`:`Deny`,`Action`:`execute-api:Invok`,`Resource`:`*`", "Deny")]
    [InlineData("`Effect`:`Deny`,`Action`:`Invoke`,`Resource`:`*`", "Deny")]
    [InlineData("`Effect`:`Deny`,`Action`:`*`,`Resource`:[null]", "Deny")]
    [InlineData("`Effect`:`Deny`,`Action`:`*`,`Resource`:`/pets`", "Deny")]
    [InlineData("`Effect`:`Deny`,`Action`:`*`,`NotResource`:`/pets`", "Deny")]
    [InlineData("`Effect`:`Deny`,`Action`:`*`,`Resource`:`*`,`Principal`:{`AWS`:`someone`}", "Deny")]
    [InlineData("`Effect`:`Deny`,`Action`:`*`,`Resource`:[]", "Allow")]
    [InlineData("`Effect`:`Deny`,`Action`:`s3:*`,`Resource`:`*`", "Allow")]
    [InlineData("`Effect`:`deny`,`Action`:`*`,`Resource`:`" + Api + "/*/GET/cats`", "Allow")]
    public void Deny_WrittenLoosely_IsNeverLost(string statement, string expected) =>
        Assert.Equal(expected, Evaluate($"{{`Statement`:[{AllowAll},{{{statement}}}]}}"));

    [Theory]
    [InlineData("{`version`:`2024-05-01`,`statement`:[null,[" + AllowAll + "]]}", "Allow")]
    [InlineData("{`Version`:`2012-10-17`}", "NoMatch")]
    public void Document_WrittenLoosely_IsRead(string policy, string expected) => Assert.Equal(expected, Evaluate(policy));

    [Theory]
    [InlineData("{`Statement`:" + AllowAll + ",`statement`:{`Effect`:`Deny`}}")]
    [InlineData("{`Statement`:" + AllowAll + ",`Statements`:[{`Effect`:`Deny`}]}")]
    [InlineData("{`Statement`:[" + AllowAll + ",{`Effect`:`Denied`}]}")]
    [InlineData("{`Statement`:{`Effect`:`Allow`,`effect`:`Deny`,`Action`:`*`,`Resource`:`*`}}")]
    [InlineData("{`Statement`:{`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`,`Conditions`:{`Bool`:{`a`:true}}}}")]
    [InlineData("{`Statement`:{`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`,`NotResources`:`x`}}")]
    [InlineData("{`Statement`:{`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`,`Principal`:{`AWS`:`someone`}}}")]
    [InlineData("{`Statement`:{`Effect`:`Allow`,`Action`:`*`,`NotResource`:`/admin`}}")]
    [InlineData("{`Statement`:{`Effect`:`\\ud800`}}")]
    public void Policy_WithNoSafeReading_Fails(string policy) => Assert.Throws<PolicyException>(() => Evaluate(policy));

    private static string Evaluate(string policy) =>
        PolicyDocument.ParseFunctionAnswer(ParseJson(policy)).Evaluate(new PolicyRequest()).ToString();
}

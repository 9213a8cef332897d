using ExtAuthz.Core.Policies;
using static ExtAuthz.Tests.Policies.PolicyRequest;

namespace ExtAuthz.Tests.Policies;

public sealed class PolicyDocumentTests
{
    private const string AllowAll = "{`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`}";
    private const string DenyPets = "{`Effect`:`Deny`,`Action`:`execute-api:Invoke`,`Resource`:`" + Api + "/*/GET/pets`}";

    [Theory]
    [InlineData("", "NoMatch")]
    [InlineData(AllowAll, "Allow")]
    [InlineData(AllowAll + "," + DenyPets, "Deny")]
    [InlineData(DenyPets + "," + AllowAll, "Deny")]
    [InlineData("{`Effect`:`Allow`,`Action`:`EXECUTE-API:inv?ke`,`Resource`:`*`}", "Allow")]
    [InlineData("{`Effect`:`Allow`,`Action`:[`s3:*`,`execute-api:*`],`Resource`:`*`}", "Allow")]
    [InlineData("{`Effect`:`Allow`,`Action`:`execute-api:ManageConnections`,`Resource`:`*`}", "NoMatch")]
    [InlineData("{`Effect`:`Deny`,`NotAction`:`s3:*`,`Resource`:`*`}", "Deny")]
    [InlineData("{`Effect`:`Deny`,`NotAction`:[`s3:*`,`execute-api:Invoke`],`Resource`:`*`}", "NoMatch")]
    [InlineData("{`Effect`:`Deny`,`Action`:`*`,`NotResource`:`" + Api + "/prod/GET/cats`}", "Deny")]
    [InlineData("{`Effect`:`Deny`,`Action`:`*`,`NotResource`:[`arn:aws:s3:::b`,`" + Api + "/*`]}", "NoMatch")]
    [InlineData("{`Effect`:`Deny`,`Action`:`*`,`NotResource`:`arn:aws:execute-api:eu-*`}", "Deny")]
    // Functions in typed languages write unset fields as null, and an unused statement with an empty list.
    [InlineData("{`Effect`:`Allow`,`Action`:[`*`],`Resource`:[`*`],`NotResource`:null,`Principal`:null,`Condition`:null}", "Allow")]
    [InlineData(AllowAll + ",{`Effect`:`Deny`,`Action`:`*`,`Resource`:[],`Condition`:{}}", "Allow")]
    public void Evaluate_Statements_GiveTheVerdict(string statements, string expected) =>
        Assert.Equal(expected, Identity(statements).Evaluate(new PolicyRequest()).ToString());

    [Theory]
    [InlineData("arn:aws:execute-api:*:*:*", "/prod/GET/a:b", true)]
    [InlineData("arn:aws:execute-api:*", "/prod/GET/x", true)]
    [InlineData("arn:aws:execute-api:us-*", "/prod/GET/x", true)]
    [InlineData("arn:aws:execute-api:eu-*", "/prod/GET/x", false)]
    [InlineData("arn:aws:execute-api:*:api/prod/GET/x", "/prod/GET/x", true)]
    [InlineData("arn:aws:execute-api:*:*:*/*/GET/x", "/prod/GET/x", true)]
    [InlineData("arn:aws:execute-api:*:*:a?i/prod/GET/x", "/prod/GET/x", true)]
    [InlineData(Api + "/prod/GET/*", "/prod/GET/", true)]
    [InlineData(Api + "/prod/GET/a*c", "/prod/GET/a:b:c", true)]
    [InlineData(Api + "/prod/GET/Pets", "/prod/GET/pets", false)]
    [InlineData(Api + "/prod/ANY/{id}", "/prod/GET/1", false)]
    [InlineData(Api + "/prod/GET/?", "/prod/GET/😀", true)]
    [InlineData(Api + "/$default/$connect", "/$default/$connect", true)]
    // A path that imitates the ARN's own fields.
    [InlineData("arn:aws:execute-api:*:123456789012:api/prod/GET/x", "/prod/DELETE/a:123456789012:api/prod/GET/x", false)]
    [InlineData("arn:aws:execute-api:*:*:api/prod/GET/*", "/prod/DELETE/a:api/prod/GET/x", false)]
    [InlineData("arn:aws:execute-api:*:api/prod/GET/x", "/prod/DELETE/a:api/prod/GET/x", false)]
    public void Evaluate_Resource_IsMatchedFieldByField(string pattern, string path, bool expected) =>
        Assert.Equal(expected, Allows(pattern, new PolicyRequest { Resource = Api + path }));

    [Theory]
    [InlineData("${aws:username}/*", "alice/1", true)]
    [InlineData("${AWS:UserName}/*", "bob/1", false)]
    [InlineData("${aws:PrincipalTag/team, 'none'}", "none", true)]
    [InlineData("${*}${?}${$}", "*?$", true)]
    [InlineData("${*}", "x", false)]
    [InlineData("${aws:UserAgent}", "x", false)]
    [InlineData("${aws:UserAgent}", "*", true)]
    public void Evaluate_Variable_IsFilledAsPlainText(string pattern, string path, bool expected) => Assert.Equal(
        expected, Allows($"{Api}/{pattern}", new PolicyRequest { Resource = $"{Api}/{path}", PrincipalArn = Alice, UserAgent = "*" }));

    [Theory]
    [InlineData("aws:username")]
    [InlineData("aws:PrincipalTag/team")]
    public void Evaluate_VariableWithNoValue_FailsThePolicy(string key)
    {
        var policy = Identity($"{AllowAll},{{`Effect`:`Deny`,`Action`:`*`,`Resource`:`{Api}/${{{key}}}`}}");

        var error = Assert.Throws<PolicyException>(() => policy.Evaluate(new PolicyRequest()));

        Assert.StartsWith("statement 2: a policy variable", error.Message);
    }

    [Fact]
    public void Evaluate_VariablesThatMultiplyAHeader_FailThePolicy()
    {
        var request = new PolicyRequest { UserAgent = new string('a', 40_000) };

        Assert.Throws<PolicyException>(() => Allows(Api + "/${aws:UserAgent}${aws:UserAgent}", request));
    }

    [Theory]
    [InlineData("7", "must be an object")]
    [InlineData("{`Effect`:`allow`,`Action`:`*`,`Resource`:`*`}", "Effect must be")]
    [InlineData("{`Action`:`*`,`Resource`:`*`}", "Effect must be")]
    [InlineData("{`Effect`:`Deny`,`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`}", "twice")]
    [InlineData("{`Effect`:`Deny`,`Resource`:`*`}", "one of Action and NotAction")]
    [InlineData("{`Effect`:`Deny`,`Action`:`*`,`Resource`:`*`,`NotResource`:`*`}", "one of Resource and NotResource")]
    [InlineData("{`Effect`:`Allow`,`Action`:`*`,`NotResource`:[]}", "NotResource is empty")]
    [InlineData("{`Effect`:`Deny`,`Action`:`Invoke`,`Resource`:`*`}", "SERVICE:ACTION")]
    [InlineData("{`Effect`:`Deny`,`Action`:`execute-api:Invoke `,`Resource`:`*`}", "SERVICE:ACTION")]
    [InlineData("{`Effect`:`Deny`,`Action`:`s3:*`,`Resource`:[null]}", "not a string")]
    [InlineData("{`Effect`:`Deny`,`Action`:`*`,`Resource`:`SECRET`}", "neither * nor an ARN")]
    [InlineData("{`Effect`:`Deny`,`Action`:`*`,`Resource`:`arn:aws:execute-api:*:123456789012`}", "neither * nor an ARN")]
    [InlineData("{`Effect`:`Deny`,`Action`:`*`,`Resource`:`execute-api:/*`}", "neither * nor an ARN")]
    [InlineData("{`Effect`:`Deny`,`Action`:`*`,`Resource`:`arn:aws:*:*:*:SECRET`}", "wildcard in its service")]
    [InlineData("{`Effect`:`Deny`,`Action`:`*`,`Resource`:`" + Api + "/${SECRET`}", "closing brace")]
    [InlineData("{`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`,`Conditions`:{}}", "unknown element")]
    [InlineData("{`Effect`:`Allow`,`Action`:`*`,`Resource`:`*`,`Principal`:`*`}", "resource policy only")]
    public void Parse_BadStatement_FailsThePolicyAndQuotesNoValue(string statement, string cause)
    {
        var message = Assert.Throws<PolicyException>(() => Identity($"{AllowAll},{statement}")).Message;

        Assert.StartsWith("statement 2: ", message);
        Assert.Contains(cause, message);
        Assert.DoesNotContain("SECRET", message);
    }

    [Theory]
    [InlineData("[]", "must be an object")]
    [InlineData("{}", "no Statement")]
    [InlineData("{`Version`:`2024-01-01`,`Statement`:[]}", "Version must be")]
    [InlineData("{`Statement`:{`Effect`:`Deny`,`Action`:`*`,`Resource`:`" + Api + "/${aws:username}`}}", "needs Version")]
    [InlineData("{`Statement`:{`Effect`:`\\ud800`}}", "not valid Unicode")]
    public void Parse_BadDocument_NamesTheCause(string json, string cause) =>
        Assert.Contains(cause, Assert.Throws<PolicyException>(() => PolicyDocument.ParseIdentity(ParseJson(json))).Message);

    [Theory]
    [InlineData(PolicyReader.MaxStatements + 1, 1, 1, "statements")]
    [InlineData(1, PolicyJson.MaxValues, 1, "values")]
    [InlineData(1, 1, PolicyJson.MaxValueLength, "a value of more than")]
    [InlineData(10, 10, 10_000, "more than 1000000 characters")]
    public void Parse_PastALimit_NamesIt(int statements, int resources, int length, string cause)
    {
        var list = string.Join(',', Enumerable.Repeat($"`{Api}/{new string('a', length)}`", resources));
        var text = string.Join(',', Enumerable.Repeat($"{{`Effect`:`Allow`,`Action`:`*`,`Resource`:[{list}]}}", statements));

        Assert.Contains(cause, Assert.Throws<PolicyException>(() => Identity(text)).Message);
    }

    [Fact]
    public void Evaluate_NoVariablesOrConditions_AllocatesNothingPerStatement()
    {
        var policy = Identity(string.Join(',', Enumerable.Repeat($"{AllowAll},{DenyPets}", 100)));
        var request = new PolicyRequest();
        policy.Evaluate(request);

        var before = GC.GetAllocatedBytesForCurrentThread();
        policy.Evaluate(request);

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 100);
    }

    [Fact]
    public void Bytes_LongResource_CountsIt() =>
        Assert.InRange(Identity($"{{`Effect`:`Allow`,`Action`:`*`,`Resource`:`{Api}/{new string('a', 10_000)}`}}").Bytes, 20_000, 25_000);

    private static bool Allows(string resource, PolicyRequest request) =>
        Identity($"{{`Effect`:`Allow`,`Action`:`*`,`Resource`:`{resource}`}}").Evaluate(request) == PolicyVerdict.Allow;
}

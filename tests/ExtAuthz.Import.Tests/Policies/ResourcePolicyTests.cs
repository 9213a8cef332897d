namespace ExtAuthz.Import.Tests.Policies;

public class ResourcePolicyTests
{
    [Theory]
    [InlineData("'arn:aws:execute-api:eu-west-1:123456789012:a1b2c3/live/GET/admin'", "execute-api:/live/GET/admin")]
    [InlineData("!Sub 'arn:aws:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*'", "execute-api:/*")]
    [InlineData("!Sub 'arn:aws:execute-api:${AWS::Region}:${AWS::AccountId}:*/live/*'", "arn:*:execute-api:*:*:*/live/*")]
    [InlineData("'arn:aws:execute-api:eu-west-1:*'", "arn:*:execute-api:*:*:*")]
    [InlineData("'*'", "*")]
    public void Resource_CoversTheSameRoutesUnderTheNewArn(string resource, string expected) =>
        Assert.Contains($"Resource: {expected}}}", With($"Resource: {resource}").At("api", "resourcePolicy"));

    [Theory]
    [InlineData("*:*:one", "*:*:two")]
    [InlineData("*:*:${Api}", "*:*:two")]
    [InlineData("eu-west-1:*:*", "us-east-1:*:*")]
    public void Resources_OfTwoApis_AreRejected(string first, string second) =>
        With($"Resource: [!Sub 'arn:aws:execute-api:{first}/*', 'arn:aws:execute-api:{second}/*']").AssertRejected(
            "may be another API",
            second);

    [Fact]
    public void BasePath_IsNotTakenForTheStageThatAPolicyNames() => Assert.Equal(
        "{${env:APIGW_STAGE}: {}}",
        Imported.From(Files.Swagger("/a: {get: {}}", """
            basePath: /v1
            x-amazon-apigateway-policy: {Statement: {Effect: Deny, Principal: "*", Action: "*", Resource: "execute-api:/live/GET/a"}}
            """)).At("stages"));

    [Fact]
    public void PolicyThatNamesAStage_InAFileWithNone_AsksForTheStage() =>
        Assert.Equal("{${env:APIGW_STAGE}: {}}", With("Resource: 'execute-api:/live/*'").At("stages"));

    [Theory]
    [InlineData("StringEquals: {aws:PrincipalOrgID: o-1}", "cannot be reproduced")]
    [InlineData("Null: {aws:SourceVpce: true}", "cannot be reproduced")]
    public void Condition_OnAKeyThatNoRequestHas_IsRejectedAtItsLine(string condition, string words) =>
        With($"Resource: '*', Condition: {{{condition}}}").AssertRejected(words, condition);

    [Theory]
    [InlineData("StringEquals: {aws:SourceVpce: v}", "IpAddress: {aws:SourceIp: [10.0.0.0/8]}")]
    [InlineData(
        "StringNotEquals: {aws:SourceVpce: v}, NotIpAddress: {aws:SourceIp: 192.0.2.1}",
        "NotIpAddress: {aws:SourceIp: [10.0.0.0/8, 192.0.2.1]}")]
    public void VpcCondition_WithAddressesGiven_TestsTheAddress(string condition, string expected) => Assert.Contains(
        $"Condition: {{{expected}}}",
        With($"Resource: '*', Condition: {{{condition}}}", "VPC_CIDRS=10.0.0.0/8").At("api", "resourcePolicy"));

    [Fact]
    public void PolicyAsText_IsRejectedAtTheLineOfItsCondition() => Imported.From(Files.RestStack(api: """
        Policy: !Sub |
          {"Version": "2012-10-17", "Statement": [{
            "Effect": "Allow", "Principal": "*", "Action": "*", "Resource": "*",
            "Condition": {"StringEquals": {"aws:PrincipalOrgID": "${Org}"}}
          }]}
        """)).AssertRejected("cannot be reproduced", "aws:PrincipalOrgID");

    private static Imported With(string statement, params string[] options) => Imported.From(
        Files.RestStack(api: $"Policy: {{Statement: [{{Effect: Deny, Principal: '*', Action: execute-api:Invoke, {statement}}}]}}"),
        options);
}

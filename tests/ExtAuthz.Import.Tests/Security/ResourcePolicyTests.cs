namespace ExtAuthz.Import.Tests.Security;

public class ResourcePolicyTests
{
    [Theory]
    [InlineData("'arn:aws:execute-api:eu-west-1:123456789012:a1b2c3/live/GET/admin'", "execute-api:/live/GET/admin")]
    [InlineData("!Sub 'arn:aws:execute-api:${AWS::Region}:${AWS::AccountId}:${Api}/*'", "execute-api:/*")]
    [InlineData("!Sub 'arn:aws:execute-api:${AWS::Region}:${AWS::AccountId}:*/live/*'", "arn:aws:execute-api:*:*:*/live/*")]
    [InlineData("'arn:aws:execute-api:eu-west-1:*'", "arn:aws:execute-api:*:*:*")]
    [InlineData("'*'", "*")]
    public void Resource_CoversTheSameRoutesUnderTheNewArn(string resource, string expected) =>
        Assert.Contains($"Resource: {expected}}}", With($"Resource: {resource}").At("api", "resourcePolicy"));

    [Theory]
    [InlineData("*:*:one", "*:*:two")]
    [InlineData("*:*:${Api}", "*:*:two")]
    [InlineData("eu-west-1:*:*", "us-east-1:*:*")]
    public void Resources_OfTwoApis_AreRefused(string first, string second) =>
        With($"Resource: [!Sub 'arn:aws:execute-api:{first}/*', 'arn:aws:execute-api:{second}/*']").AssertRefused(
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
    public void Condition_OnAKeyThatNoRequestHas_IsRefusedAtItsLine(string condition, string words) =>
        With($"Resource: '*', Condition: {{{condition}}}").AssertRefused(words, condition);

    [Theory]
    [InlineData("StringEquals: {aws:SourceVpce: v}", "IpAddress: {aws:SourceIp: [10.0.0.0/8]}")]
    [InlineData(
        "StringNotEquals: {aws:SourceVpce: v}, NotIpAddress: {aws:SourceIp: 192.0.2.1}",
        "NotIpAddress: {aws:SourceIp: [10.0.0.0/8, 192.0.2.1]}")]
    public void VpcCondition_WithAddressesGiven_TestsTheAddress(string condition, string expected) => Assert.Contains(
        $"Condition: {{{expected}}}",
        With($"Resource: '*', Condition: {{{condition}}}", "VPC_CIDRS=10.0.0.0/8").At("api", "resourcePolicy"));

    [Fact]
    public void PolicyAsText_IsRefusedAtTheLineOfItsCondition() => Imported.From(Files.RestStack(api: """
        Policy: !Sub |
          {"Version": "2012-10-17", "Statement": [{
            "Effect": "Allow", "Principal": "*", "Action": "*", "Resource": "*",
            "Condition": {"StringEquals": {"aws:PrincipalOrgID": "${Org}"}}
          }]}
        """)).AssertRefused("cannot be reproduced", "aws:PrincipalOrgID");

    [Fact]
    public void MutualTls_AsksForAClientCertificate() => Assert.Equal(
        "[{value: $context.identity.clientCert.subjectDN, like: *}]",
        Imported.From(Files.RestStack(resources: """
            Domain:
              Type: AWS::ApiGateway::DomainName
              Properties: {DomainName: shop.example, MutualTlsAuthentication: {TruststoreUri: "s3://b/roots.pem"}}
            Mapping: {Type: AWS::ApiGateway::BasePathMapping, Properties: {DomainName: !Ref Domain, RestApiId: !Ref Api}}
            """)).At("api", "require"));

    private static Imported With(string statement, params string[] options) => Imported.From(
        Files.RestStack(api: $"Policy: {{Statement: [{{Effect: Deny, Principal: '*', Action: execute-api:Invoke, {statement}}}]}}"),
        options);
}

namespace ExtAuthz.Import.Tests.Values;

public class PartitionTests
{
    public static TheoryData<string, string, string> Partitions => new()
    {
        { "eu-west-1", "aws", "amazonaws.com" },
        { "cn-north-1", "aws-cn", "amazonaws.com.cn" },
        { "eusc-de-east-1", "aws-eusc", "amazonaws.eu" },
        { "us-iso-east-1", "aws-iso", "c2s.ic.gov" },
    };

    [Theory]
    [MemberData(nameof(Partitions))]
    public void PseudoParameters_FollowTheRegion(string region, string partition, string domain)
    {
        var template = Files.HttpStack(
            "AuthorizerId: !Ref Users\nAuthorizationScopes: [!Ref AWS::Partition, !Ref AWS::URLSuffix, !GetAtt Pool.ProviderName]",
            resources: "Pool: {Type: AWS::Cognito::UserPool}");

        Assert.Equal(
            [$"GET /orders: jwt {partition} {domain} cognito-idp.{region}.{domain}/p"],
            Imported.From(template, $"REGION={region}", "Pool=p").Routes);
    }

    [Theory]
    [MemberData(nameof(Partitions))]
    public void Export_KeepsItsRegion_AndItsDenyStillApplies(string region, string partition, string domain)
    {
        var imported = Imported.From(Files.Swagger("/a: {get: {}}\n/b: {get: {}}", $$"""
            host: a1b2c3.execute-api.{{region}}.{{domain}}
            basePath: /live
            x-amazon-apigateway-policy:
              Statement:
                - {Effect: Allow, Principal: "*", Action: "*", Resource: "*"}
                - {Effect: Deny, Principal: "*", Action: "*", Resource: "arn:{{partition}}:execute-api:*:*:*/live/GET/a"}
            """));

        Assert.Equal(region, imported.At("api", "region"));
        Assert.Equal(["GET /a with no credentials: policy_denied", "GET /b with no credentials: allowed"], imported.Cases);
    }

    [Theory]
    [InlineData("eusc-de-east-1.amazonaws.eu", "cognito")]
    [InlineData("eusc-de-east-1.example.org", "jwt")]
    public void Issuer_IsAUserPool_OnlyOnAnAwsDomain(string host, string type)
    {
        var issuer = $"{{issuer: 'https://cognito-idp.{host}/eusc-de-east-1_Abc', audiences: [web]}}";
        var extension = $"{{type: jwt, jwtConfiguration: {{defaultAlgorithms: [RS256], issuers: [{issuer}]}}}}";
        var file = Files.Swagger("/a: {get: {security: [{s: []}]}}", schemes: $"s: {{x-amazon-apigateway-authorizer: {extension}}}");

        Assert.Equal([$"GET /a: {type}"], Imported.From(file).Routes);
    }
}

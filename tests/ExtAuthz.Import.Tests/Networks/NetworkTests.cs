namespace ExtAuthz.Import.Tests.Networks;

public class NetworkTests
{
    private const string Private = "EndpointConfiguration: {Type: PRIVATE}";
    private const string Statement = "Auth: {ResourcePolicy: {CustomStatements: {Principal: '*', Action: '*', Resource: '*', ";

    public static TheoryData<string, string> Settings => new()
    {
        { Private, "APIGW_PRIVATE_CIDRS" },
        { Statement + "Effect: Allow, Condition: {StringEquals: {aws:sourceVpce: vpce-1}}}}}", "APIGW_VPC_CIDRS" },
        { Statement + "Effect: Deny, Condition: {StringNotEquals: {aws:SourceVpc: vpc-1}}}}}", "APIGW_VPC_CIDRS" },
        { "Auth: {ResourcePolicy: {SourceVpcWhitelist: [vpc-1]}}", "APIGW_VPC_CIDRS" },
        { "Auth: {ResourcePolicy: {SourceVpcBlacklist: [vpc-1]}}", "APIGW_VPC_CIDRS" },
    };

    [Theory]
    [MemberData(nameof(Settings))]
    public void Addresses_AreAskedFor_WithTheirLine(string setting, string variable)
    {
        var imported = Import(setting);

        Assert.Equal(["GET /a: none"], imported.Routes);
        Assert.Matches($"{variable} +the addresses that stand for .* at api.yaml:7:", imported.Summary);
    }

    [Theory]
    [MemberData(nameof(Settings))]
    public void Config_IsFitToServe_OnlyWithAnAddress(string setting, string variable)
    {
        var imported = Import(setting);

        Assert.True(Serves("10.0.0.0/8"));
        Assert.All([null, "", " ", ",", "*", "[]", "null", "vpce-1", "10.0.0.0/", "10/8"], value => Assert.False(Serves(value)));

        bool Serves(string? value) => imported.Load(name => name == variable ? value : "http://127.0.0.1:9").Complete is not null;
    }

    [Theory]
    [MemberData(nameof(Settings))]
    public void EmptyOrWrongSet_IsRejected(string setting, string variable) => Assert.All(
        ["", ",", "vpce-1"],
        value => Assert.Null(Import(setting, $"{variable}={value}").Result.Config));

    [Fact]
    public void PrivateApi_TakesAListOfAddresses() => Assert.Equal(
        "[{value: $context.identity.sourceIp, inCidr: [10.0.0.0/8, 172.16.0.0/12]}]",
        Import(Private, "PRIVATE_CIDRS=10.0.0.0/8,172.16.0.0/12").At("api", "require"));

    [Fact]
    public void MutualTls_AsksForAClientCertificate() => Assert.Equal(
        "[{value: $context.identity.clientCert.subjectDN, like: *}]",
        Imported.From(Files.RestStack(resources: """
            Domain:
              Type: AWS::ApiGateway::DomainName
              Properties: {DomainName: shop.example, MutualTlsAuthentication: {TruststoreUri: "s3://b/roots.pem"}}
            Mapping: {Type: AWS::ApiGateway::BasePathMapping, Properties: {DomainName: !Ref Domain, RestApiId: !Ref Api}}
            """)).At("api", "require"));

    private static Imported Import(string setting, params string[] options) => Imported.From(Files.Sam("Api", setting, "get /a"), options);
}

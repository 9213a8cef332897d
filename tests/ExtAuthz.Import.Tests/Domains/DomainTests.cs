namespace ExtAuthz.Import.Tests.Domains;

public class DomainTests
{
    private const string Disabled = "DisableExecuteApiEndpoint: true";
    private const string Mapped = "DomainName: !Ref Domain, Stage: !Ref Live";

    [Theory]
    [InlineData("Api", "", "{/: live}")]
    [InlineData("Api", "BasePath: [/a-b/v1, /]", "{/abv1: live, /: live}")]
    [InlineData("Api", "BasePath: a-b, NormalizeBasePath: false", "{/a-b: live}")]
    [InlineData("HttpApi", "BasePath: /a-b/v1/", "{/a-b/v1: live}")]
    public void SamDomain_HasTheBasePathsThatSamDeploys(string type, string settings, string expected) => Assert.Equal(
        expected,
        Imported.From(Files.Sam(type, $"Domain: {{DomainName: API.example, {settings}}}", "get /a")).At("domains", "api.example"));

    [Theory]
    [InlineData(Mapped, "{api.example: {/: live}}")]
    [InlineData("DomainName: api.example, Stage: next, BasePath: (none)", "{api.example: {/: next}}")]
    [InlineData("DomainName: '*.other.example', Stage: live, BasePath: v1", "{*.other.example: {/v1: live}}")]
    public void Mapping_IsTaken(string mapping, string expected) => Assert.Equal(expected, Imported.From(Stack(mapping)).At("domains"));

    [Fact]
    public void ApiMapping_FindsTheStageThatSamGenerates() => Assert.Equal(
        "{api.example: {/v1/shop: live}}",
        Imported.From(Files.Sam("HttpApi", "", "get /a") + """

              Mapping:
                Type: AWS::ApiGatewayV2::ApiMapping
                Properties: {ApiId: !Ref Shop, DomainName: api.example, Stage: !Ref Shop.Stage, ApiMappingKey: v1/shop}
            """).At("domains"));

    [Theory]
    [InlineData("DomainName: !Ref Domain", "", "names no stage")]
    [InlineData("DomainName: !Ref Domain, Stage: other", "", "`other` is not imported")]
    [InlineData("DomainName: '<your domain>', Stage: live", "", "is not a host name")]
    [InlineData("DomainName: !ImportValue host, Stage: live", "", "--set host=VALUE")]
    [InlineData($"{Mapped}, BasePath: 'a*'", "", "is not a base path")]
    [InlineData(Mapped, "RoutingMode: ROUTING_RULE_ONLY", "only routing rules")]
    public void MappingThatCannotBeReproduced_IsNamed_AndTheEndpointStaysDisabled(string mapping, string domain, string words)
    {
        var imported = Imported.From(Stack(mapping, domain, Disabled));

        Assert.Null(imported.At("domains"));
        Assert.All([words, "nobody can call the API"], text => Assert.Contains(text, imported.Summary));
        Assert.Equal(["the default endpoint is disabled: unknown_host"], imported.Cases);
    }

    [Fact]
    public void RoutingRules_PrivateDomains_AndSharedDomains_AreNamed()
    {
        var imported = Imported.From(Stack(Mapped) + """

              Rule: {Type: AWS::ApiGatewayV2::RoutingRule}
              Private: {Type: AWS::ApiGateway::BasePathMappingV2, Properties: {RestApiId: !Ref Api, DomainNameArn: x, Stage: next}}
              Other: {Type: AWS::ApiGateway::BasePathMapping, Properties: {RestApiId: abc, DomainName: !Ref Domain, BasePath: b}}
            """);

        Assert.Equal("{api.example: {/: live}}", imported.At("domains"));
        Assert.All(["routing rules are left out", "private domain", "serves other APIs"], text => Assert.Contains(text, imported.Summary));
    }

    [Fact]
    public void MappingOfAStageThatIsNotSelected_DoesNotLeadToAnother() =>
        Assert.Null(Imported.From(Stack(Mapped), "ONLY_STAGE=next").At("domains"));

    [Theory]
    [InlineData(Disabled, "true")]
    [InlineData("DisableExecuteApiEndpoint: false", null)]
    [InlineData("DisableExecuteApiEndpoint: !ImportValue off", "true")]
    [InlineData("DisableExecuteApiEndpoint: !If [Unknown, true, !Ref AWS::NoValue]", "true")]
    [InlineData("Body: {swagger: '2.0', x-amazon-apigateway-endpoint-configuration: {disableExecuteApiEndpoint: true}}", "true")]
    [InlineData(
        "Body: {openapi: 3.0.1, servers: [{url: /, x-amazon-apigateway-endpoint-configuration: {disableExecuteApiEndpoint: true}}]}",
        "true")]
    public void DefaultEndpoint_IsDisabledUnlessKnownToBeOn(string api, string? expected) =>
        Assert.Equal(expected, Imported.From(Stack(Mapped, api: api)).At("api", "disableExecuteApiEndpoint"));

    [Theory]
    [InlineData("DomainName: '*.other.example', Stage: next, BasePath: v1")]
    [InlineData("DomainName: !ImportValue host, Stage: live")]
    public void Cases_UseTheDomain_WhenTheDefaultEndpointIsDisabled(string mapping) => Assert.Equal(
        ["GET /orders/{id} with no credentials: allowed", "the default endpoint is disabled: unknown_host"],
        Imported.Keeping(Stack(mapping, api: Disabled)).Cases);

    [Fact]
    public void MutualTls_StaysARule_WhateverTheCaseOfTheMappedName()
    {
        var file = Stack("DomainName: API.example, Stage: live", "MutualTlsAuthentication: {TruststoreUri: 's3://a/b'}") + """

              Other: {Type: AWS::ApiGateway::BasePathMapping, Properties: {RestApiId: abc, DomainName: !Ref Domain, BasePath: b}}
            """;

        Assert.Contains("clientCert", Imported.From(file).At("api", "require"));
    }

    private static string Stack(string mapping, string domain = "", string api = "") => Files.RestStack(api: api, resources: $$"""
        Live: {Type: AWS::ApiGateway::Stage, Properties: {RestApiId: !Ref Api, StageName: live} }
        Next: {Type: AWS::ApiGateway::Stage, Properties: {RestApiId: !Ref Api, StageName: next} }
        Domain: {Type: AWS::ApiGateway::DomainName, Properties: {DomainName: api.example, {{domain}} } }
        Mapping: {Type: AWS::ApiGateway::BasePathMapping, Properties: {RestApiId: !Ref Api, {{mapping}} } }
        """);
}

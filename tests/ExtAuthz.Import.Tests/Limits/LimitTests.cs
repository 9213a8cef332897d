namespace ExtAuthz.Import.Tests.Limits;

public class LimitTests
{
    private const string Stages = """
        Live:
          Type: AWS::ApiGateway::Stage
          Properties:
            RestApiId: !Ref Api
            StageName: live
            Variables: {host: live.example}
            MethodSettings:
              - {HttpMethod: "*", ResourcePath: "/*", ThrottlingRateLimit: 100, ThrottlingBurstLimit: 200}
              - {HttpMethod: GET, ResourcePath: "/~1orders~1{id}", ThrottlingRateLimit: 0.5}
        Test: {Type: AWS::ApiGateway::Stage, Properties: {RestApiId: !Ref Api, StageName: test, Variables: {host: test.example}}}
        """;

    [Fact]
    public void RestStage_KeepsVariablesAndThrottles() => Assert.Equal(
        "{variables: {host: live.example}, throttle: {rate: 100, burst: 200}, "
        + "routeThrottles: {GET /orders/{id}: {rate: 0.5, burst: 5000}}}",
        Imported.From(Files.RestStack(resources: Stages)).At("stages", "live"));

    [Fact]
    public void HttpStage_KeepsRouteSettings() => Assert.Equal(
        "{live: {throttle: {rate: 0, burst: 0}, routeThrottles: {GET /a: {rate: 1, burst: 2}}}}",
        Imported.From(Files.Sam(
            "HttpApi",
            "DefaultRouteSettings: {ThrottlingRateLimit: 0, ThrottlingBurstLimit: 0}",
            "get /a RouteSettings: {ThrottlingRateLimit: 1, ThrottlingBurstLimit: 2}")).At("stages"));

    [Fact]
    public void StagesWithDifferentBackends_AreImportedOneAtATime()
    {
        var file = Files.RestStack("Integration: {Type: HTTP_PROXY, Uri: 'https://${stageVariables.host}/orders/{id}'}", resources: Stages);

        Imported.From(file).AssertRefused("--set ONLY_STAGE=NAME", "stageVariables.host");
        Assert.Equal("{test: {url: https://test.example}}", Imported.From(file, "ONLY_STAGE=test").At("integrations"));
        Assert.Null(Imported.From(file, "ONLY_STAGE=test").At("stages", "live"));
    }

    [Fact]
    public void Plan_KeepsItsLimitsStagesAndKeys_WithNoKeyInTheClear()
    {
        var imported = Imported.From(Files.RestStack("ApiKeyRequired: true", "ApiKeySourceType: AUTHORIZER", Stages + """

            Basic:
              Type: AWS::ApiGateway::UsagePlan
              Properties:
                ApiStages: [{ApiId: !Ref Api, Stage: !Ref Test, Throttle: {"/orders/{id}/GET": {RateLimit: 1, BurstLimit: 1}}}]
                Throttle: {RateLimit: 5, BurstLimit: 10}
                Quota: {Limit: 1000, Period: MONTH}
            Elsewhere: {Type: AWS::ApiGateway::UsagePlan, Properties: {ApiStages: [{ApiId: other, Stage: live}]}}
            Partner: {Type: AWS::ApiGateway::ApiKey, Properties: {Enabled: true, Value: abc}}
            Dormant: {Type: AWS::ApiGateway::ApiKey}
            Stranger: {Type: AWS::ApiGateway::ApiKey, Properties: {Enabled: true}}
            L1: {Type: AWS::ApiGateway::UsagePlanKey, Properties: {KeyId: !Ref Partner, UsagePlanId: !Ref Basic}}
            L2: {Type: AWS::ApiGateway::UsagePlanKey, Properties: {KeyId: !GetAtt Dormant.APIKeyId, UsagePlanId: !Ref Basic}}
            L3: {Type: AWS::ApiGateway::UsagePlanKey, Properties: {KeyId: !Ref Stranger, UsagePlanId: !Ref Elsewhere}}
            """));

        Assert.Equal("authorizer", imported.At("api", "apiKeySource"));
        Assert.Equal(
            "{basic: {throttle: {rate: 5, burst: 10}, quota: {limit: 1000, period: month}, stages: [test], "
            + "routeThrottles: {GET /orders/{id}: {rate: 1, burst: 1}}}}",
            imported.At("usagePlans"));
        Assert.Equal(
            "{partner: {sha256: ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad, usagePlan: basic}, "
            + "dormant: {value: ${env:APIGW_DORMANT_VALUE}, usagePlan: basic, enabled: false}}",
            imported.At("apiKeys"));
    }

    [Fact]
    public void SamPlan_HasItsGeneratedKey()
    {
        var imported = Imported.From(Files.Sam(
            "Api", "Auth: {ApiKeyRequired: true, UsagePlan: {CreateUsagePlan: PER_API, Quota: {Limit: 5, Period: DAY}}}", "get /a"));

        Assert.Equal("{shop-usage-plan: {quota: {limit: 5, period: day}}}", imported.At("usagePlans"));
        Assert.Equal("${env:APIGW_SHOP_API_KEY_VALUE}", imported.At("apiKeys", "shop-api-key", "value"));
    }

    [Fact]
    public void StageThatIsUnknown_IsLeftToTheEnvironment()
    {
        var imported = Imported.From("Parameters: {Env: {Type: String}}\n" + Files.Sam("Api", "", "get /a").Replace("live", "!Ref Env"));

        Assert.Equal("blue", imported.Load(name => name == "APIGW_ENV" ? "blue" : "http://127.0.0.1:1").Complete!.Stages.Single().Name);
    }
}

namespace ExtAuthz.Import.Tests.ApiKeys;

public class UsagePlanTests
{
    private const string Stages = """
        Live: {Type: AWS::ApiGateway::Stage, Properties: {RestApiId: !Ref Api, StageName: live}}
        Test: {Type: AWS::ApiGateway::Stage, Properties: {RestApiId: !Ref Api, StageName: test}}
        """;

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
}

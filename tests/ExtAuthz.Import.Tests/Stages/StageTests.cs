namespace ExtAuthz.Import.Tests.Stages;

public class StageTests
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

        Imported.From(file).AssertRejected("--set ONLY_STAGE=NAME", "stageVariables.host");
        Assert.Equal("{test: {url: https://test.example}}", Imported.From(file, "ONLY_STAGE=test").At("integrations"));
        Assert.Null(Imported.From(file, "ONLY_STAGE=test").At("stages", "live"));
    }

    [Fact]
    public void StageThatIsUnknown_IsLeftToTheEnvironment()
    {
        var imported = Imported.From("Parameters: {Env: {Type: String}}\n" + Files.Sam("Api", "", "get /a").Replace("live", "!Ref Env"));

        Assert.Equal("blue", imported.Load(name => name == "APIGW_ENV" ? "blue" : "http://127.0.0.1:1").Complete!.Stages.Single().Name);
    }
}

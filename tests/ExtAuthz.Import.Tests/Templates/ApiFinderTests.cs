namespace ExtAuthz.Import.Tests.Templates;

public class ApiFinderTests
{
    private const string Socket = "Socket: {Type: AWS::ApiGatewayV2::Api, Properties: {ProtocolType: WEBSOCKET, Name: chat}}";

    [Fact]
    public void ConditionOfTheApi_IsAssumedTrue_UnlessItIsKnownToBeFalse()
    {
        const string Head = """
            Parameters: {Env: {Type: String}}
            Conditions: {Prod: !Equals [!Ref Env, prod], Dev: !Not [!Condition Prod]}
            """;
        var file = Files.HttpStack("AuthorizationType: !If [Dev, NONE, AWS_IAM]", Head).Replace("Api: {", "Api: {Condition: Prod, ");

        Assert.Equal(["GET /orders: iam"], Imported.From(file).Routes);
        Imported.From(file, "Env=dev").AssertRejected("--set NAME=VALUE");
    }

    [Fact]
    public void SeveralApis_AreListed_AndChosenByIdOrName()
    {
        var file = Files.HttpStack("", resources: Socket);

        Imported.From(file).AssertRejected("`Api` (HTTP), `Socket` (WebSocket); choose one with --api");
        Imported.From(file, "Nope").AssertRejected("has no API `Nope`");
        Assert.Equal(["GET /orders: none"], Imported.From(file, "Api").Routes);
        Assert.Equal(["$connect: none"], Imported.From(file, "chat").Routes);
    }
}

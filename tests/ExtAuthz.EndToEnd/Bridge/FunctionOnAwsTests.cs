namespace ExtAuthz.EndToEnd.Bridge;

[Slow]
public sealed class FunctionOnAwsTests
{
    [Fact]
    public async Task Function_ByNameAndStage_IsCalledThroughTheInvokeApiWithASignature()
    {
        await using var lambda = await StubServer.Start();
        lambda.Reply(new { errorMessage = "a value, since Lambda flagged no error", errorType = "None" });
        var options = new ServiceOptions
        {
            Environment = { ["AWS_ACCESS_KEY_ID"] = "AKIDGATEWAY", ["AWS_SECRET_ACCESS_KEY"] = "Secret/123" },
        };
        await using var service = await Service.Start(
            $$"""
            api: {region: eu-west-1}
            stages:
              prod:
                variables: {alias: live}
            integrations:
              orders: {type: lambda, function: "orders:${stageVariables.alias}", endpoint: "{{lambda.Url}}"}
            routes:
              GET /a: {authorizer: none, integration: orders}
            """,
            options);
        using var bridge = await BridgeClient.Of(service);

        var reply = await bridge.Send(Request.Get("/prod/a"));

        Assert.Equal((200, "None"), (reply.Status, (string?)reply.Json["errorType"]));
        var call = Assert.Single(lambda.Requests);
        Assert.Equal("/2015-03-31/functions/orders%3Alive/invocations", call.Target);
        Assert.Matches(@"Credential=AKIDGATEWAY/\d{8}/eu-west-1/lambda/aws4_request", call.Headers["authorization"]);
    }
}

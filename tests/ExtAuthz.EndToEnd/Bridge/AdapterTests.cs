using System.Text;
using ExtAuthz.EndToEnd.Iam;
using ExtAuthz.EndToEnd.Lambda;
using ExtAuthz.EndToEnd.Reload;

namespace ExtAuthz.EndToEnd.Bridge;

/// <summary>Unchanged handlers on other people's adapters, in each of the three formats.</summary>
[Slow]
public sealed class AdapterTests
{
    private static readonly string[] Formats = ["2.0", "1.0", "rest"];

    [Theory]
    [InlineData("serverless-http.mjs")]
    [InlineData("serverless-express.mjs")]
    [InlineData("hono.mjs")]
    public async Task WebApp_BehindAnAdapter_ServesPathsCookiesFormsAndImages(string handler)
    {
        await using var host = await StartHost(handler);
        await using var service = await Service.Start(Config(Formats[0], host, "routes: {$default: {authorizer: none}}"));
        using var bridge = await BridgeClient.Of(service);
        var image = new byte[300_000];
        new Random(1).NextBytes(image);
        foreach (var format in Formats)
        {
            await service.Reload(Config(format, host, "routes: {'ANY /{proxy+}': {authorizer: none}}"));

            var item = await bridge.Send(Request.Get("/items/a%20b?q=caf%C3%A9").Bearer("abc").Header("cookie", "c=3; d=4"));
            var json = await bridge.Send(Post("/json", "application/json"), Encoding.UTF8.GetBytes("""{"name":"Zoë \"Z\""}"""));
            var form = await bridge.Send(Post("/form", "application/x-www-form-urlencoded"), "name=a+b%26c"u8.ToArray());
            var echoed = await bridge.Send(Post("/image", "image/png").Header("accept", "image/png"), image);
            var missing = await bridge.Send(Request.Get("/nothing"));

            Assert.Equal((format, """{"id":"a b","q":"café","authorization":"Bearer abc","cookie":"c=3; d=4"}"""), (format, item.Body));
            Assert.Equal(["a=1; Path=/", "b=2; Path=/"], item.Headers["set-cookie"]);
            Assert.StartsWith("application/json", Assert.Single(item.Headers["content-type"]));
            Assert.Equal((201, "Zoë \"Z\""), (json.Status, (string?)json.Json["name"]));
            Assert.Equal("a b&c", (string?)form.Json["name"]);
            Assert.True(image.AsSpan().SequenceEqual(echoed.Bytes), $"{format}: {echoed.Status}, {echoed.Bytes.Length} bytes");
            Assert.Equal(404, missing.Status);
        }
    }

    [Fact]
    public async Task PowertoolsSchemas_AcceptTheEventOfEveryAuthorizer()
    {
        await using var host = await StartHost("powertools.mjs");
        await using var issuer = await LocalIssuer.Start();
        await using var authorizer = await StubServer.Start();
        authorizer.Reply("""
            {"principalId":"ann","context":{"level":3},"policyDocument":{"Statement":{"Effect":"Allow","Action":"*","Resource":"*"}}}
            """);
        var sections = $$"""
            stages: {prod: {variables: {tier: gold} } }
            authorizers:
              users: {type: jwt, issuer: "{{issuer.Url}}", audience: api}
              pool: {type: cognito, issuer: "{{issuer.Url}}", clientIds: web}
              custom: {type: lambda, url: "{{authorizer.Url}}", timeout: 60s}
              aws:
                type: iam
                principals: {arn: "{{IamFixture.Reports}}", accessKeyId: AKIDREPORTS, secretAccessKey: "{{Signers.Secret}}"}
            routes:
              GET /user: {authorizer: users}
              GET /scoped: {authorizer: users, scopes: read}
              GET /pool: {authorizer: pool}
              GET /custom: {authorizer: custom}
              GET /signed: {authorizer: aws, grantInvoke: "{{IamFixture.Reports}}"}
              ANY /open/{proxy+}: {authorizer: none}
              $default: {authorizer: none}
            """;
        await using var service = await Service.Start(Config(Formats[1], host, sections));
        using var bridge = await BridgeClient.Of(service);
        var token = issuer.Mint(new { scope = "read", groups = new[] { "a", "b" } });
        Request[] requests =
        [
            Request.Get("/prod/user").Bearer(token),
            Request.Get("/prod/scoped").Bearer(token),
            Request.Get("/prod/pool").Bearer(issuer.Mint(new { aud = "web", token_use = "id" })),
            Request.Get("/prod/custom"),
            Request.Get("/prod/other").From("2001:db8::1"),
            Post("/prod/open/a/b?x=1&x=2", "text/plain").Header("cookie", "a=1") with { Body = "text"u8.ToArray() },
            .. await Signers.JavaScript(new Unsigned("GET", "/prod/signed")),
        ];
        foreach (var format in Formats)
        {
            await service.Reload(Config(format, host, sections));
            List<BridgeReply> replies = [];
            foreach (var request in requests)
            {
                replies.Add(await bridge.Send(request));
                Assert.True(replies[^1].Status == 200, $"{format} {request}: {replies[^1].Body}");
            }

            var signer = format == "2.0" ? replies[^1].Json["authorizer"]!["iam"] : replies[^1].Json["identity"];
            Assert.Equal(IamFixture.Reports, (string?)signer!["userArn"]);
        }
    }

    [Fact]
    public async Task PythonHandler_BehindItsHost_AnswersAndFails()
    {
        using var folder = new TempFolder();
        folder.Write("app.py", """
            def lambda_handler(event, context):
                return {"statusCode": 200, "body": str(10 // int(event["body"]))}
            """);
        await using var host = await FunctionHost.Start(folder.PathOf("app.py"));
        await using var service = await Service.Start(Config("rest", host, "routes: {POST /a: {authorizer: none}}"));
        using var bridge = await BridgeClient.Of(service);

        var answered = await bridge.Send(Request.Post("/a"), "5"u8.ToArray());
        var failed = await bridge.Send(Request.Post("/a"), "0"u8.ToArray());

        Assert.Equal(("2", 502), (answered.Body, failed.Status));
        Assert.StartsWith("it raised ZeroDivisionError", (await service.WaitForEvent("invocation", count: 2))["detail"]);
    }

    private static Request Post(string target, string contentType) => Request.Post(target).Header("content-type", contentType);

    private static async Task<FunctionHost> StartHost(string handler)
    {
        // This installs the packages.
        await NodeJs.Command();
        return await FunctionHost.Start($"tests/node/functions/{handler}");
    }

    private static string Config(string format, FunctionHost host, string sections)
    {
        var api = format == "rest" ? "type: rest, binaryMediaTypes: image/png" : "type: http";
        var version = format == "rest" ? "" : $", payloadFormatVersion: '{format}'";
        return $$"""
            api: {accountId: "123456789012", {{api}} }
            integrations:
              app: {type: lambda, url: "{{host.Url}}", timeout: 2m{{version}} }
            defaults: {integration: app}
            {{sections}}
            """;
    }
}

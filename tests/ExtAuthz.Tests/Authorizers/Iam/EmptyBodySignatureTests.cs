namespace ExtAuthz.Tests.Authorizers.Iam;

// botocore made every signature, for the path /a and an empty body.
public sealed class EmptyBodySignatureTests
{
    private const string Integrations = "integrations: {app: {url: 'http://127.0.0.1:1'}}\ndefaults: {integration: app}\n";

    private const string Config = """
        authorizers:
          aws:
            type: iam
            principals: {arn: "arn:aws:iam::123456789012:user/a", accessKeyId: AKIDEXAMPLE, secretAccessKey: test-secret}
        routes:
          ANY /a: {authorizer: aws, grantInvoke: "*"}
        """;

    private static readonly Dictionary<string, string> Signatures = new()
    {
        ["GET"] = "f67db4a5170a9309b56c1407e28072724e9731b706fb3eca2ea91047ed68564c",
        ["DELETE"] = "cfcf3fa9455a967e86e8f5ae9ceda5b1760bb337215a038f5e611fae6bb8dca7",
        ["POST"] = "e4ca1eec60c2f1db718b45adc4503aa930ab72daa9a8653acba77e26452827b1",
        ["PUT"] = "fd5915f29b8a1e8d6bbde1d836a3b463d374d5d891f54a276c202f7c6ed218ac",
        ["PATCH"] = "a313f75926152def4b2d708a33f62ee9b7e737c2f2003c1a383cd2148a834ffb",
    };

    [Theory]
    [InlineData("", "POST", "accept: */*", "403 bad_body")]
    [InlineData("", "PUT", "accept: */*", "403 bad_body")]
    [InlineData("", "PATCH", "accept: */*", "403 bad_body")]
    [InlineData("", "POST", "content-length: 0", "allowed")]
    [InlineData("", "POST", "x-envoy-auth-partial-body: false", "allowed")]
    [InlineData("", "GET", "accept: */*", "allowed")]
    [InlineData("", "DELETE", "accept: */*", "allowed")]
    [InlineData(Integrations, "POST", "accept: */*", "allowed")]
    [InlineData(Integrations, "POST", "upgrade: websocket", "403 bad_body")]
    [InlineData(Integrations, "GET", "upgrade: websocket", "allowed")]
    public void Request_ThatCouldHideABody_IsDenied(string integrations, string method, string header, string expected)
    {
        using var api = new TestApi(integrations + Config);
        var authorization = "authorization: AWS4-HMAC-SHA256 Credential=AKIDEXAMPLE/20240102/us-east-1/execute-api/aws4_request, "
            + $"SignedHeaders=host;x-amz-date, Signature={Signatures[method]}";

        Assert.Equal(expected, api.Decide($"{method} /a", authorization, "x-amz-date: 20240102T030405Z", header).Verdict());
    }

    [Theory]
    [InlineData(300, "allowed")]
    [InlineData(301, "403 signature_expired")]
    public void PresignedUrl_WithoutExpires_LastsFiveMinutes(int ageSeconds, string expected)
    {
        const string Query = "X-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-Date=20240102T030405Z&X-Amz-SignedHeaders=host"
            + "&X-Amz-Credential=AKIDEXAMPLE%2F20240102%2Fus-east-1%2Fexecute-api%2Faws4_request"
            + "&X-Amz-Signature=6ae5193267eb9c60d6ff681a834d6d53ade8c2b6da5da1232a4f6db3a0594e94";
        using var api = new TestApi(Config);
        api.Advance(ageSeconds);

        Assert.Equal(expected, api.Decide($"GET /a?{Query}").Verdict());
    }
}

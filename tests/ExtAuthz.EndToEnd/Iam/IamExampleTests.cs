namespace ExtAuthz.EndToEnd.Iam;

public sealed class IamExampleTests
{
    private static readonly ServiceOptions Keys = new()
    {
        Environment = new() { ["REPORTS_SECRET_KEY"] = Signers.Secret, ["AUDIT_SECRET_KEY"] = "another/Secret" },
    };

    private static readonly Unsigned Write = new("PUT", "/reports/1") { Body = [1] };
    private static readonly Unsigned Audit = new("GET", "/reports/1") { KeyId = "AKIDAUDIT", Secret = "another/Secret" };

    [Fact]
    [Slow]
    public async Task IamExample_GrantAndPolicy_LetOneWriteAndTheOtherRead()
    {
        await using var service = await Service.Start(ExampleConfig.Read("iam.yaml"), Keys);
        var signed = await Signers.Botocore(
            Write, Audit, Audit with { Method = "PUT" }, Audit with { Secret = Signers.Secret }, Write with { Body = new byte[1_000_001] });

        var answers = await Task.WhenAll(signed.Select(request => service.Check(request)));

        Assert.Equal(["allowed", "allowed", "policy_denied", "bad_signature", "bad_body"], answers.Select(answer => answer.Reason));
    }

    [Fact]
    [Slow]
    public async Task IamExample_AsARestApi_RefusesInItsWordsAndDropsTheSignature()
    {
        var config = ExampleConfig.Read("iam.yaml", ("api: {", "stages: {prod: {}}\napi: {type: rest, "));
        await using var service = await Service.Start(config, Keys);
        var audit = Audit with { Path = "/prod/reports/1" };
        var signed = await Signers.JavaScript(
            audit, audit with { AgeSeconds = 301 }, audit with { Secret = "wrong" }, audit with { KeyId = "AKIDNOBODY" },
            audit with { Method = "PUT" });

        Assert.Null((await service.Check(signed[0])).Backend.Headers["authorization"]);
        await AssertRefused(Request.Get(audit.Path), "MissingAuthenticationToken", "Missing Authentication Token");
        await AssertRefused(Request.Get(audit.Path).Bearer("a.b.c"), "IncompleteSignature", "Authorization header");
        await AssertRefused(signed[1], "InvalidSignature", "Signature expired");
        await AssertRefused(signed[2], "InvalidSignature", "The request signature we calculated does not match");
        await AssertRefused(signed[3], "AccessDenied", "The security token included in the request is invalid.");
        await AssertRefused(signed[4], "AccessDenied", "User: arn:aws:iam::123456789012:user/audit is not authorized to perform");
        await AssertRefused(signed[0].Header("x-http-method-override", "DELETE"), "AccessDenied", "is not authorized to perform");

        async Task AssertRefused(Request request, string type, string message)
        {
            var answer = await service.Check(request);
            Assert.Equal((403, $"{type}Exception"), (answer.Status, answer.Headers["x-amzn-errortype"]));
            Assert.Contains(message, answer.Body);
        }
    }
}

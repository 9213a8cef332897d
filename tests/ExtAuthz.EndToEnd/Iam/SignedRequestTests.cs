using System.Text.RegularExpressions;
using Google.Protobuf;

namespace ExtAuthz.EndToEnd.Iam;

public sealed partial class SignedRequestTests(IamFixture fixture) : IClassFixture<IamFixture>
{
    private static readonly Unsigned[] Requests =
    [
        new("GET", "/signed/a"),
        new("GET", "/prod/signed/a/"),
        new("POST", "/signed/a") { Body = """{"a":"é"}"""u8.ToArray(), Headers = new() { ["content-type"] = "application/json" } },
        new("PUT", "/signed/a") { Body = [0x89, 0, 0xFF, 0xFE, 13, 10] },
        new("GET", "/signed/a%20b/c%2Bd/e+f/g:h@i~j/(k)*"),
        new("GET", "/signed/caf%C3%A9/%F0%9F%98%80"),
        new("GET", "/signed//a"),
        new("GET", "/signed/a") { Query = [["tag", "z"], ["tag", "a"], ["Tag", "m"], ["tag-2", "1"], ["empty", ""]] },
        new("GET", "/signed/a") { Query = [["q", "a b+c&d=e/é*~'"], ["é", "%41"]] },
        new("GET", "/signed/a") { Headers = new() { ["x-note"] = "two   spaces, a comma" }, Host = "api.example:8443" },
        new("GET", "/signed/a") { KeyId = "ASIABATCH", Token = IamFixture.SessionToken },
        new("GET", "/signed/a%20b") { Presigned = true, Query = [["q", "a b"]] },
        new("GET", "/prod/signed/a") { Presigned = true, KeyId = "ASIABATCH", Token = IamFixture.SessionToken },
    ];

    private Service Service => fixture.Service;

    [Theory]
    [InlineData("botocore")]
    [InlineData("javascript", Traits = ["Category", "Slow"])]
    public async Task Check_SignedByAnAwsSdk_PassesUntilAnySignedPartChanges(string signer)
    {
        foreach (var request in await (signer == "botocore" ? Signers.Botocore(Requests) : Signers.JavaScript(Requests)))
        {
            Assert.Equal($"{request}: 200 allowed", $"{request}: {await Service.Check(request)}");
            Assert.Equal($"{request}: 200 allowed", $"{request}: {await Service.Check(request with { RawHeaders = false })}");
            foreach (var (part, changed) in Changes(request))
            {
                var answer = await Service.Check(changed);
                Assert.True(answer.Status == 403 && answer.Reason != "policy_denied", $"{request} with another {part}: {answer}");
            }
        }
    }

    [Fact]
    public async Task Check_Verified_TellsTheBackendWhoSigned()
    {
        var signed = await Signers.Botocore(new Unsigned("GET", "/signed/a"));

        var answer = await Service.Check(signed[0].Header("x-auth-principal", "forged"));

        Assert.Equal(IamFixture.Reports, answer.Backend.Headers["x-auth-principal"]);
        Assert.StartsWith("AWS4-HMAC-SHA256 ", answer.Backend.Headers["authorization"]);
    }

    [Fact]
    public async Task Check_DatedByTheDateHeader_Passes()
    {
        var signed = await Signers.Botocore(new Unsigned("GET", "/signed/a") { Headers = new() { ["Date"] = "botocore fills this in" } });

        Assert.DoesNotContain(signed[0].Headers, header => header.Name == "x-amz-date");
        Assert.Equal((200, "allowed"), (await Service.Check(signed[0])).Outcome);
    }

    [Fact]
    [Slow]
    public async Task Check_BadCredentials_IsForbiddenWithAReason()
    {
        var good = new Unsigned("GET", "/signed/a");
        var signed = await Signers.JavaScript(
            good with { Secret = "another" },
            good with { KeyId = "AKIDNOBODY" },
            good with { KeyId = "ASIABATCH" },
            good with { KeyId = "ASIABATCH", Token = "Another/Token" },
            good with { AgeSeconds = 301 },
            good with { AgeSeconds = -900 },
            good with { AgeSeconds = 301, Presigned = true },
            good with { Headers = new() { ["x-amz-content-sha256"] = "UNSIGNED-PAYLOAD" } },
            good with { Region = "eu-west-1" },
            good with { Service = "lambda" });

        var answers = await Task.WhenAll(
            signed.Concat([Request.Get("/signed/a"), Request.Get("/signed/a").Bearer("a.b.c")]).Select(request => Service.Check(request)));

        Assert.All(answers, answer => Assert.Equal((403, """{"message":"Forbidden"}"""), (answer.Status, answer.Body)));
        Assert.Equal(
            [
                "bad_signature", "unknown_key", "unknown_key", "unknown_key", "signature_expired", "signature_expired", "signature_expired",
                "bad_body", "malformed_token", "malformed_token", "missing_identity", "malformed_token",
            ],
            answers.Select(answer => answer.Reason));
    }

    [Fact]
    public async Task Check_VerifiedCaller_NeedsAnAllowAndNoDeny()
    {
        var signed = await Signers.Botocore(
            new("GET", "/homes/carol") { KeyId = "AKIDCAROL" },
            new("GET", "/homes/reports") { KeyId = "AKIDCAROL" },
            new("GET", "/homes/reports"),
            new("PUT", "/signed/a") { KeyId = "AKIDCAROL", Headers = { ["content-length"] = "0" } },
            new("DELETE", "/signed/a") { KeyId = "AKIDCAROL" });

        var answers = await Task.WhenAll(signed.Select(request => Service.Check(request)));

        Assert.Equal(["allowed", "policy_denied", "policy_denied", "allowed", "policy_denied"], answers.Select(answer => answer.Reason));
    }

    [Fact]
    [Slow]
    public async Task Connect_PresignedByABrowser_NeedsTheRoutesGrant()
    {
        var connect = new Unsigned("GET", "/prod") { Presigned = true };
        var signed = await Signers.JavaScript(connect, connect with { KeyId = "AKIDCAROL" });

        var granted = await Service.Check(Request.WebSocket(signed[0].Target));

        Assert.Equal((200, "$connect"), (granted.Status, granted.Route));
        Assert.Equal((403, "policy_denied"), (await Service.Check(Request.WebSocket(signed[1].Target))).Outcome);
    }

    [Fact]
    [Slow]
    public async Task Check_BodyOfTenMillionBytes_Passes()
    {
        var signed = await Signers.Botocore(new Unsigned("PUT", "/signed/a") { Body = new byte[10_000_000] });

        Assert.Equal((200, "allowed"), (await Service.Check(signed[0])).Outcome);
        Assert.Equal((403, "bad_body"), (await Service.Check(signed[0] with { Body = new byte[10_000_001] })).Outcome);
    }

    [Fact]
    public async Task Check_BodyThatEnvoyCutOrKeptBack_IsRefusedThoughTheRestIsSigned()
    {
        var signed = await Signers.Botocore(new Unsigned("PUT", "/signed/a") { Body = [1, 2] }, new Unsigned("PUT", "/signed/a"));
        var cut = (signed[0] with { RawHeaders = false }).ToCheck();
        var headers = cut.Attributes.Request.Http.Headers;
        headers.Remove(headers.Single(header => header.Key.ToStringUtf8() == "content-length"));
        headers.Single(header => header.Key.ToStringUtf8() == "x-envoy-auth-partial-body").Value = ByteString.CopyFromUtf8("true");

        Assert.Equal((403, "bad_body"), (await Service.Check(cut)).Outcome);
        Assert.Equal((403, "bad_body"), (await Service.Check(signed[0].Header("content-length", "3"))).Outcome);
        Assert.Equal((403, "bad_body"), (await Service.Check(signed[1].Header("content-length", "3"))).Outcome);
    }

    [Theory]
    [Slow]
    [InlineData("pay 10 €", true, "allowed")]
    [InlineData("pay 10!", false, "allowed")]
    [InlineData("pay 10!", true, "bad_body")]
    public async Task Check_BodySentAsText_IsRefusedIfEnvoyMayHaveReplacedAByte(string body, bool asText, string expected)
    {
        var bytes = ByteString.CopyFromUtf8(body);
        var signed = await Signers.Botocore(new Unsigned("PUT", "/signed/a") { Body = bytes.ToByteArray() });
        var check = signed[0].ToCheck();
        if (asText)
        {
            check.Attributes.Request.Http.Body = bytes;
            check.Attributes.Request.Http.RawBody = ByteString.Empty;
        }

        Assert.Equal(expected, (await Service.Check(check)).Reason);
    }

    private static IEnumerable<(string Part, Request Changed)> Changes(Request request)
    {
        var (target, hasQuery) = (request.Target, request.Target.Contains('?'));
        yield return ("method", request with { Method = "PATCH" });
        yield return ("host", request with { Host = "other.example" });
        yield return ("path", request with { Target = target.Replace("/signed/", "/signed/x") });
        yield return ("stage", request with { Target = target[..6] == "/prod/" ? target[5..] : "/prod" + target });
        yield return ("parameter", request with { Target = target + (hasQuery ? "&" : "?") + "tag=a" });
        yield return ("body", request with { Body = [.. request.Body ?? [], 0] });
        if (request.Body is not null)
        {
            yield return ("lack of body", request with { Body = null });
        }

        foreach (Match value in QueryValue().Matches(target))
        {
            yield return ($"value at {value.Index}", request with { Target = target.Insert(value.Index + value.Length, "0") });
        }

        foreach (var header in request.Headers)
        {
            var edited = header.Value[..^2] + (header.Value[^2] == '0' ? '1' : '0') + header.Value[^1];
            yield return (header.Name, request with { Headers = request.Headers.Replace(header, (header.Name, edited)) });
            yield return ($"second {header.Name}", request.Header(header.Name, header.Value));
            yield return ($"lack of {header.Name}", request with { Headers = request.Headers.Remove(header) });
        }
    }

    [GeneratedRegex("=[^&]*")]
    private static partial Regex QueryValue();
}

using System.Text;
using CsCheck;
using ExtAuthz.Core.Requests;

namespace ExtAuthz.Tests.Authorizers.Iam;

// Both signatures were made by botocore. The parts are the method, host, path, query, date, authorization and body.
public sealed class SignedRequestPropertyTests
{
    private const string Config = """
        stages: {$default: {}, prod: {}}
        authorizers:
          aws:
            type: iam
            principals: {arn: "arn:aws:iam::000000000000:user/a", accessKeyId: AKIDEXAMPLE, secretAccessKey: test-secret}
        routes:
          $default: {authorizer: aws, grantInvoke: "*"}
        """;

    private static readonly string[] Signed =
    [
        "POST", "api.example.com", "/prod/a%20b", "b=2&a=x%20y", "20240102T030405Z",
        "AWS4-HMAC-SHA256 Credential=AKIDEXAMPLE/20240102/us-east-1/execute-api/aws4_request, SignedHeaders=host;x-amz-date, "
        + "Signature=e54b95a9b3a129b732fbe7a124bb547a82674f4dd037841a63cbf0f606156ee1",
        "{}",
    ];

    private static readonly string[] Presigned =
    [
        "GET", "api.example.com", "/prod",
        "X-Amz-Algorithm=AWS4-HMAC-SHA256&X-Amz-Credential=AKIDEXAMPLE%2F20240102%2Fus-east-1%2Fexecute-api%2Faws4_request"
        + "&X-Amz-Date=20240102T030405Z&X-Amz-Expires=300&X-Amz-SignedHeaders=host&X-Amz-Security-Token=tok"
        + "&X-Amz-Signature=c90b980c049826954375417bd2460b4631c2d7442e65f25214a5d83b063bebb8",
        "", "", "",
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnyEdit_ThatChangesWhatWasSigned_IsRefused(bool presigned)
    {
        var parts = presigned ? Presigned : Signed;
        using var api = new TestApi(presigned ? "api: {type: rest}\n" + Config.Replace("-secret", "-secret, sessionToken: tok") : Config);
        var original = api.Decide(RequestOf(parts));
        Assert.Equal("allowed", original.Verdict());

        var edits = Gen.Select(presigned ? Gen.OneOf(0, 1, 2, 3, 3, 3, 6) : Gen.Int[0, 6], Gen.Int[0, 999], Gen.Int[0, 2]);
        Gen.Select(edits, Gen.String[Gen.Char["012aAbTZ%&=/;,.+?\0é"], 0, 2]).ForAll(4000, each =>
        {
            var ((part, place, removed), inserted) = each;
            var (changed, at) = (parts.ToArray(), place % (parts[part].Length + 1));
            changed[part] = parts[part][..at] + inserted + parts[part][Math.Min(at + removed, parts[part].Length)..];

            if (api.Decide(RequestOf(changed)).Decision is { IsDenial: false } allowed)
            {
                Assert.Equal(
                    (Meaning(parts), "prod", Uri.UnescapeDataString(original.Decision.BackendPath)),
                    (Meaning(changed), allowed.Stage, Uri.UnescapeDataString(allowed.BackendPath)));
            }
        });
    }

    [Fact]
    public void SlashBeforeTheStage_DoesNotMoveTheRequestToAnotherStage()
    {
        using var api = new TestApi(Config);
        var decision = api.Decide(RequestOf([.. Signed.Select(part => part.Replace("/prod", "//prod"))]));

        Assert.Equal(("prod", "/a%20b?b=2&a=x%20y"), (decision.Stage, decision.Target()));
    }

    // Signers collapse doubled slashes and decode the query, so those spellings are one request.
    private static string Meaning(string[] parts) => string.Join('\n', [
        parts[0], parts[1], parts[2].Replace("///", "/").Replace("//", "/"), parts[4], parts[5].Replace(", ", ","), parts[6],
        .. parts[3].Split('&', StringSplitOptions.RemoveEmptyEntries).Select(System.Net.WebUtility.UrlDecode)]);

    private static Request RequestOf(string[] parts)
    {
        (string Name, string Value)[] headers = [("host", parts[1]), ("x-amz-date", parts[4]), ("authorization", parts[5])];
        var request = Request.Describe(parts[0], $"{parts[2]}?{parts[3]}", headers.Where(header => header.Value.Length > 0));
        return request with { Body = Encoding.UTF8.GetBytes(parts[6]) };
    }
}

using System.Text;
using CsCheck;
using ExtAuthz.Core.Signing;

namespace ExtAuthz.Tests.Signing;

// Both signatures were made by botocore.
public sealed class SignatureVerifierTests
{
    private const string Signature = "e54b95a9b3a129b732fbe7a124bb547a82674f4dd037841a63cbf0f606156ee1";
    private const string Authorization = "AWS4-HMAC-SHA256 Credential=AKIDEXAMPLE/20240102/us-east-1/execute-api/aws4_request, "
        + "SignedHeaders=host;x-amz-date, Signature=" + Signature;
    private const string PresignedQuery = "X-Amz-Algorithm=AWS4-HMAC-SHA256"
        + "&X-Amz-Credential=AKIDEXAMPLE%2F20240102%2Fus-east-1%2Fexecute-api%2Faws4_request&X-Amz-Date=20240102T030405Z"
        + "&X-Amz-Expires=300&X-Amz-SignedHeaders=host&X-Amz-Security-Token=tok"
        + "&X-Amz-Signature=c90b980c049826954375417bd2460b4631c2d7442e65f25214a5d83b063bebb8";

    private static readonly DateTimeOffset SigningTime = new(2024, 1, 2, 3, 4, 5, TimeSpan.Zero);
    private static readonly SigningPrincipal KnownUser = new("arn:aws:iam::123456789012:user/a", "AKIDEXAMPLE", "test-secret", null);

    [Theory]
    [InlineData("b=2&a=x%20y", "verified")]
    [InlineData("a=x+y&&b=%32", "verified")]
    [InlineData("b=2&a=x%2By", "Mismatch")]
    [InlineData("b=2&a=x%2520y", "Mismatch")]
    [InlineData("b=2%26a=x%20y", "Mismatch")]
    [InlineData("b=2&a=x%20y&b=2", "Mismatch")]
    [InlineData("b=2&a=x%20y&X-Amz-Signature=1", "Mismatch")]
    [InlineData("b=2&a=x%2", "Malformed")]
    [InlineData("b=2&a=é", "Malformed")]
    [InlineData("b=2&a=x%20y&X-Amz-Algorithm", "Malformed")]
    public void Verify_Query_CountsByMeaningNotSpelling(string query, string expected) =>
        Assert.Equal(expected, Verify(Signed() with { RawQuery = query }));

    [Theory]
    [InlineData("AWS4-HMAC-SHA256 ", "aws4-hmac-sha256 ", "Malformed")]
    [InlineData("AWS4-HMAC-SHA256 ", " AWS4-HMAC-SHA256 ", "Malformed")]
    [InlineData("AWS4-HMAC-SHA256", "AWS4-ECDSA-P256-SHA256", "Malformed")]
    [InlineData(", ", ",", "verified")]
    [InlineData("AKIDEXAMPLE", "akidexample", "UnknownKey")]
    [InlineData("20240102", "20240101", "WrongScope")]
    [InlineData("us-east-1", "us-east-2", "WrongScope")]
    [InlineData("execute-api", "lambda", "WrongScope")]
    [InlineData("aws4_request", "aws5_request", "Malformed")]
    [InlineData("host;", "", "Malformed")]
    [InlineData("host;", "host;host;", "Malformed")]
    [InlineData("host;", ":path;host;", "Malformed")]
    [InlineData("host;x-amz-date", "x-amz-date;host", "Malformed")]
    [InlineData("host;", "accept;host;", "Mismatch")]
    [InlineData("6ee1", "6ee0", "Mismatch")]
    [InlineData("6ee1", "6e", "Malformed")]
    [InlineData(Signature, Signature + "," + Authorization, "Malformed")]
    public void Verify_EditedAuthorization_NamesTheFault(string from, string to, string expected) =>
        Assert.Equal(expected, Verify(Signed(("authorization", Authorization.Replace(from, to)))));

    [Theory]
    [InlineData("authorization", null, "Unsigned")]
    [InlineData("host", "other.example.com", "Mismatch")]
    [InlineData("x-amz-date", "20240102T030406Z", "Mismatch")]
    [InlineData("x-amz-date", null, "Malformed")]
    [InlineData("x-amz-security-token", "tok", "UnknownKey")]
    [InlineData("content-length", "2", "verified")]
    [InlineData("content-length", "3", "BadBody")]
    [InlineData("x-envoy-auth-partial-body", "false", "verified")]
    [InlineData("x-envoy-auth-partial-body", "true", "BadBody")]
    [InlineData("x-amz-content-sha256", "44136fa355b3678a1146ad16f7e8649e94fb4fc21fe77e8310c060f61caaff8a", "verified")]
    [InlineData("x-amz-content-sha256", "UNSIGNED-PAYLOAD", "BadBody")]
    public void Verify_EditedHeader_NamesTheFault(string name, string? value, string expected) =>
        Assert.Equal(expected, Verify(Signed((name, value))));

    [Theory]
    [InlineData(300, "verified")]
    [InlineData(301, "Expired")]
    [InlineData(-300, "verified")]
    [InlineData(-301, "Expired")]
    public void Verify_ClocksApart_AllowsFiveMinutes(int seconds, string expected)
    {
        Assert.Equal(expected, Verify(Signed(), seconds));
        Assert.Equal(expected, Verify(Presigned(), seconds, "tok"));
    }

    // Time is checked before the signature, so Mismatch here means that the time was good.
    [Theory]
    [InlineData(10, 10, "Mismatch")]
    [InlineData(10, 11, "Expired")]
    [InlineData(3600, 301, "Expired")]
    [InlineData(0, 0, "Malformed")]
    public void Verify_PresignedLife_IsTheShorterOfItsOwnAndFiveMinutes(int expires, int seconds, string expected) =>
        Assert.Equal(expected, Verify(Presigned(PresignedQuery.Replace("=300", $"={expires}")), seconds, "tok"));

    [Theory]
    [InlineData("X-Amz-Algorithm", "%58-Amz-Algorithm", "Unsigned")]
    [InlineData("X-Amz-Algorithm", "x-amz-algorithm", "Unsigned")]
    [InlineData("SHA256", "SHA512", "Malformed")]
    [InlineData("&X-Amz-Expires=300", "", "Mismatch")]
    [InlineData("&X-Amz-Signature", "&%58-Amz-Signature=x&X-Amz-Signature", "Malformed")]
    [InlineData("=tok", "=tok&X-Amz-Security-Token=tok", "Malformed")]
    [InlineData("=tok", "=toK", "UnknownKey")]
    [InlineData("&X-Amz-Security-Token=tok", "", "UnknownKey")]
    [InlineData("=tok", "=tok&x-amz-signature=1", "Mismatch")]
    public void Verify_EditedPresignedQuery_NamesTheFault(string from, string to, string expected) =>
        Assert.Equal(expected, Verify(Presigned(PresignedQuery.Replace(from, to)), token: "tok"));

    [Fact]
    public void Verify_BodyBehindASignatureForNone_IsRefused()
    {
        Assert.Equal("Mismatch", Verify(Presigned() with { Body = "x"u8.ToArray() }, token: "tok"));
        Assert.Equal("BadBody", Verify(Presigned(PresignedQuery, ("content-length", "1")), token: "tok"));
        Assert.Equal("BadBody", Verify(Presigned(PresignedQuery, ("transfer-encoding", "chunked")), token: "tok"));
    }

    [Fact]
    public void Verify_BodyAtTheLimit_NeedsAStatedLength()
    {
        Assert.Equal("verified", Verify(Signed(("content-length", "2")), maxBodyBytes: 2));
        Assert.Equal("BadBody", Verify(Signed(), maxBodyBytes: 2));
        Assert.Equal("BadBody", Verify(Signed(("content-length", "2")), maxBodyBytes: 1));
    }

    [Fact]
    public void Verify_AnyOneCharacterReplaced_NeverThrowsOrVerifies()
    {
        Gen.Select(Gen.Int[0, 9999], Gen.Char["%&=/;,+0Zz\0é\uD800"]).ForAll(5_000, each =>
        {
            var (place, character) = each;
            var (header, query) = (Replace(Authorization), Replace(PresignedQuery));
            Assert.True(header == Authorization || Verify(Signed(("authorization", header))) != "verified");
            Assert.True(query == PresignedQuery || Verify(Presigned(query), token: "tok") != "verified");

            string Replace(string text) => new StringBuilder(text) { [place % text.Length] = character }.ToString();
        });
    }

    [Fact]
    public void ToString_OfRecords_PrintsNoSecret() =>
        Assert.DoesNotMatch("secret|tok|c90b", $"{KnownUser with { SessionToken = "tok" }} {Presigned()}");

    private static SignedRequest Signed(params (string Name, string? Value)[] edits) => new(
        "POST", "/prod/a%20b", "b=2&a=x%20y",
        Headers([("authorization", Authorization), ("x-amz-date", "20240102T030405Z"), .. edits]), "{}"u8.ToArray());

    private static SignedRequest Presigned(string query = PresignedQuery, params (string Name, string? Value)[] headers) =>
        new("GET", "/prod", query, Headers(headers), default);

    private static Func<string, string?> Headers((string Name, string? Value)[] headers) =>
        name => headers.Prepend((Name: "host", Value: "api.example.com")).LastOrDefault(header => header.Name == name).Value;

    private static string Verify(SignedRequest request, int seconds = 0, string? token = null, int maxBodyBytes = 100)
    {
        var result = new SignatureVerifier([KnownUser with { SessionToken = token }], "us-east-1", maxBodyBytes)
            .Verify(request, SigningTime.AddSeconds(seconds));
        Assert.DoesNotMatch("test-secret|e54b95|c90b98|x%20y", result.Detail);
        return result.Principal is null ? result.Fault.ToString() : "verified";
    }
}

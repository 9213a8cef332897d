using ExtAuthz.Core.Context;
using ExtAuthz.Terminal;

namespace ExtAuthz.Tests.Terminal;

public sealed class CredentialMaskTests
{
    [Theory]
    [InlineData("cookie: theme=dark; session=s3cr3t-cookie", "s3cr3t-cookie")]
    [InlineData("cookie: session=\"s3cr3t-cookie\"", "s3cr3t-cookie")]
    [InlineData("cookie: session=s%3As3cr3t%2Fcookie", "s:s3cr3t/cookie")]
    [InlineData("cookie: session=s%3As3cr3t%2Fcookie", "s%253As3cr3t%252Fcookie")]
    [InlineData("authorization: Bearer \"s3cr3t-0123456789abcdef\"", "s3cr3t-0123456789abcdef")]
    [InlineData("authorization: Token token=s3cr3t-0123456789abcdef, x=1", "s3cr3t-0123456789abcdef")]
    [InlineData("authorization: Bearer s3cr3t\\é0123456789abcdef", "s3cr3t\\\\\\u00e90123456789abcdef")]
    [InlineData("authorization: Bearer s3cr3t\\é0123456789abcdef", "s3cr3t\\%C3%A90123456789abcdef")]
    [InlineData("x-api-key: s3cr3t-key", "s3cr3t-key")]
    [InlineData("x-other: 1", "s3cr3t-signature-0123456789")]
    public void Secret_AsAFunctionOrAHeaderRepeatsIt_IsHidden(string header, string repeated)
    {
        var mask = new CredentialMask(TestApi.RequestOf("GET /?X-Amz-Signature=s3cr3t-signature-0123456789", header), new Explanation());

        Assert.Equal("dark {\"echo\":\"[hidden]\"}", mask.Apply($"dark {{\"echo\":\"{repeated}\"}}"));
    }
}

using System.Text;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Outbound;

namespace ExtAuthz.Tests.Functions;

public sealed class InvokeApiErrorsTests
{
    [Theory]
    [InlineData(
        403, "AccessDeniedException", "", "Lambda answered 403 AccessDeniedException; these credentials need lambda:InvokeFunction")]
    [InlineData(
        403, "ExpiredTokenException:http://a.example/", "", "Lambda answered 403 ExpiredTokenException; the credentials have expired")]
    [InlineData(502, null, """{"__type":"aws.lambda#EC2ThrottledException"}""", "Lambda answered 502 EC2ThrottledException")]
    [InlineData(429, "TooManyRequestsException", "", "Lambda answered 429 TooManyRequestsException; Lambda is throttling it")]
    [InlineData(403, null, """{"message":"secret"}""", "it answered 403")]
    [InlineData(403, "a secret", "", "it answered 403")]
    public void Error_IsNamedByItsType(int status, string? header, string body, string expected)
    {
        using var response = new HttpResponseMessage();
        if (header is not null)
        {
            response.Headers.TryAddWithoutValidation("x-amzn-ErrorType", header);
        }

        Assert.Equal(expected, InvokeApiErrors.Describe(new Fetched(status, Encoding.UTF8.GetBytes(body), response.Headers, null)));
    }
}

using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Pipeline;

namespace ExtAuthz.Tests.Functions;

public sealed class EventHeadersTests
{
    [Theory]
    [InlineData("accept: */*", "127.0.0.1")]
    [InlineData("x-forwarded-for: 192.0.2.1", "192.0.2.1, 127.0.0.1")]
    [InlineData("x-forwarded-for: 192.0.2.1,127.0.0.1", "192.0.2.1,127.0.0.1")]
    public void ForwardedFor_EndsWithThePeer_WhetherOrNotEnvoyAppendedIt(string header, string expected) =>
        Assert.Equal([expected], RestHeaders([], header)["x-forwarded-for"]);

    [Fact]
    public void DroppedHeader_StaysIfTheConfigNamesIt_ExceptTheLength()
    {
        var headers = RestHeaders(["Content-MD5", "Content-Length"], "content-md5: abc", "content-length: 5", "server: x");

        Assert.Equal(["abc"], headers["content-md5"]);
        Assert.Empty(headers["content-length"]);
        Assert.Empty(headers["server"]);
    }

    private static ILookup<string, string> RestHeaders(string[] configuredNames, params string[] headers)
    {
        var config = Configs.Valid("{api: {type: rest}, stages: {prod: {}}, routes: {GET /a: {authorizer: none}}}");
        var context = new PipelineContext(TestApi.RequestOf("GET /prod/a", headers), config.Api, TimeProvider.System);
        return EventHeaders.Of(context, new HeaderSpelling(configuredNames));
    }
}

using System.Text;
using ExtAuthz.Core.Functions;
using ExtAuthz.Core.Invocations;

namespace ExtAuthz.Tests.Invocations;

/// <summary>Answers are written with single quotes.</summary>
public sealed class ProxyAnswerTests
{
    private const string Json = "application/json";
    private const string Text = "text/plain; charset=utf-8";

    [Theory]
    [InlineData("rest", "{'statusCode':201,'body':'a\\n\\u00e9'}", 201, Json, "a\né")]
    [InlineData("rest", "{'body':'a'}", 200, Json, "a")]
    [InlineData("rest", "{'statusCode':'404','headers':null,'multiValueHeaders':null,'body':null,'isBase64Encoded':null}", 404, Json, "")]
    [InlineData("1.0", "{'statusCode':200,'body':'a','cookies':['a=1'],'other':1}", 200, Text, "a")]
    [InlineData("1.0", "{'statusCode':204,'body':'dropped'}", 204, Text, "")]
    [InlineData("2.0", "{'statusCode':'503','headers':{'Content-Type':'text/html'}}", 503, "text/html", "")]
    [InlineData("2.0", "{'statusCode':200,'body':'w6k=','isBase64Encoded':true}", 200, Text, "é")]
    [InlineData("2.0", "{'statusCode':200,'body':'w6k','isBase64Encoded':true}", 200, Text, "é")]
    [InlineData("2.0", "{'statusCode':200,'body':'w6k=','isBase64Encoded':false}", 200, Text, "w6k=")]
    [InlineData("2.0", "{'body': 1, 'headers':{'a':'b'}}", 200, Json, "{\"body\": 1, \"headers\":{\"a\":\"b\"}}")]
    [InlineData("2.0", "{'errorMessage':'no such order'}", 200, Json, "{\"errorMessage\":\"no such order\"}")]
    [InlineData("2.0", "'say \\'hi\\''", 200, Json, "say \"hi\"")]
    [InlineData("2.0", "[1, 2]", 200, Json, "[1, 2]")]
    [InlineData("2.0", "1.50", 200, Json, "1.50")]
    [InlineData("2.0", "null", 200, Json, "null")]
    [InlineData("2.0", "{'statusCode':404} and more", 200, Json, "{\"statusCode\":404} and more")]
    [InlineData("2.0", "", 200, Json, "")]
    public void Answer_WellFormed_GivesItsResponse(string format, string answer, int status, string contentType, string body)
    {
        var response = Read(format, answer);

        Assert.Equal((status, contentType, body), (response.Status, response.Header("content-type"), response.Text()));
    }

    [Theory]
    [InlineData("rest 1.0", "'text'")]
    [InlineData("rest 1.0", "[]")]
    [InlineData("rest 1.0", "null")]
    [InlineData("rest 1.0", "not JSON")]
    [InlineData("1.0", "{'body':'a'}")]
    [InlineData("rest", "{'statusCode':200,'cookies':[]}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':'OK'}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':200.5}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':101}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':600}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':200,'body':{}}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':200,'body':'\\ud800'}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':200,'isBase64Encoded':1}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':200,'headers':[]}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':200,'headers':{'a':['b']}}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':200,'headers':{'a b':'c'}}")]
    [InlineData("rest 1.0 2.0", "{'statusCode':200,'headers':{'a':'b\\r\\nset-cookie: c'}}")]
    [InlineData("rest 1.0", "{'statusCode':200,'multiValueHeaders':{'a':'b'}}")]
    [InlineData("2.0", "{'statusCode':200,'cookies':'a=1'}")]
    public void Answer_Malformed_Fails(string formats, string answer) => Assert.All(formats.Split(' '), format =>
        Assert.Equal(InvocationResult.MalformedAnswer, Assert.Throws<InvocationException>(() => Read(format, answer)).Result));

    [Theory]
    [InlineData("rest", "'headers':{'A':'1'},'multiValueHeaders':{'a':['2','3']}", "a", "2|3|1")]
    [InlineData("rest", "'headers':{'A':'2'},'multiValueHeaders':{'a':['2','3']}", "a", "2|3")]
    [InlineData("1.0", "'headers':{'A':'1'},'multiValueHeaders':{'a':['2','3']}", "a", "1|2|3")]
    [InlineData("2.0", "'headers':{'A':'1'},'multiValueHeaders':{'a':['2','3']}", "a", "1")]
    [InlineData("2.0", "'headers':{'Set-Cookie':'c=3'},'cookies':['a=1','b=2']", "set-cookie", "a=1|b=2|c=3")]
    [InlineData("rest", "'headers':{'a':true,'A':1.50,'b':null}", "a", "true|1.50")]
    [InlineData("2.0", "'headers':{'Content-Length':'9'}", "content-length", "")]
    [InlineData("2.0", "'headers':{'Transfer-Encoding':'chunked'}", "transfer-encoding", "")]
    [InlineData("2.0", "'headers':{'WWW-Authenticate':'Basic'}", "www-authenticate", "Basic")]
    [InlineData("rest", "'headers':{'www-authenticate':'Basic'}", "www-authenticate", "")]
    [InlineData("rest", "'headers':{'www-authenticate':'Basic'}", "x-amzn-remapped-www-authenticate", "Basic")]
    [InlineData("rest", "'headers':{'Connection':'close'}", "x-amzn-remapped-connection", "close")]
    [InlineData("rest", "'headers':{'Via':'1.1 a'}", "via", "")]
    public void Headers_OfAnAnswer_AreMergedByTheFormatsRules(string format, string members, string name, string expected) =>
        Assert.Equal(expected, Read(format, $"{{'statusCode':200,{members}}}").Header(name));

    [Fact]
    public void Headers_MoreThanEnvoyTakes_AreMalformed() =>
        Assert.Throws<InvocationException>(() => Read("2.0", $"{{'statusCode':200,'cookies':['{new string('a', 60_000)}']}}"));

    [Theory]
    [InlineData("'image/png'", "image/png, text/html", "é")]
    [InlineData("'image/png'", "text/html, image/png", "w6k=")]
    [InlineData("'image/png'", "*/*", "w6k=")]
    [InlineData("'image/png'", "image/*", "w6k=")]
    [InlineData("'image/*'", "image/webp;q=1", "é")]
    [InlineData("'*/*'", null, "é")]
    [InlineData("", "image/png", "w6k=")]
    public void Base64_OnARestApi_IsDecodedOnlyForAClientThatAcceptsABinaryType(string binaryTypes, string? accept, string expected)
    {
        using var api = FunctionApi.Create("rest", api: $"binaryMediaTypes: [{binaryTypes}]");
        var invocation = api.Allow("GET /a", accept is null ? [] : [$"accept: {accept}"]);

        var response = Read(invocation, "{'headers':{'content-type':'image/png'},'body':'w6k=','isBase64Encoded':true}");

        Assert.Equal(expected, response.Text());
    }

    private static ProxyResponse Read(string format, string answer)
    {
        using var api = FunctionApi.Create(format);
        return Read(api.Allow("GET /a"), answer);
    }

    private static ProxyResponse Read(Invocation invocation, string answer) => new ProxyAnswerReader(invocation)
        .Read(new FunctionResponse(Encoding.UTF8.GetBytes(answer.Replace('\'', '"')), IsFlaggedAsError: false));
}

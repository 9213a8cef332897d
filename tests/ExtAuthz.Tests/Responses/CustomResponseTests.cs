using System.Text.Json;
using ExtAuthz.Core.Expressions;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Tests.Responses;

public sealed class CustomResponseTests
{
    private const string Hostile = "a\"}<b>&c=\\é";

    private static readonly string Api = $$$"""
        authorizers:
          users: { {{{Configs.Jwt}}} }
          aws: {type: iam, principals: []}
        routes:
          GET /token: {authorizer: users, scopes: write}
          GET /signed: {authorizer: aws, grantInvoke: "*"}
          GET /keyed: {authorizer: none, apiKeyRequired: true}
          GET /closed: {authorizer: none, throttle: {rate: 0}}

        """;

    [Theory]
    [InlineData("http", "GET /token", "", "401 UNAUTHORIZED")]
    [InlineData("http", "GET /token", "token", "403 ACCESS_DENIED")]
    [InlineData("rest", "GET /signed", "", "403 MISSING_AUTHENTICATION_TOKEN")]
    [InlineData("rest", "GET /signed", "authorization: AWS4-HMAC-SHA256 x", "403 INVALID_SIGNATURE")]
    [InlineData("rest", "GET /keyed", "", "403 INVALID_API_KEY")]
    [InlineData("rest", "GET /closed", "", "429 THROTTLED")]
    [InlineData("rest", "GET /nothing", "", "403 MISSING_AUTHENTICATION_TOKEN")]
    [InlineData("http", "GET /nothing", "", "404 MISSING_AUTHENTICATION_TOKEN")]
    [InlineData("http", "GET /a/../b", "", "400 DEFAULT_4XX")]
    public void Fallback_KeepsTheStatus_AndNamesTheType(string type, string request, string header, string expected)
    {
        using var api = With("DEFAULT_4XX: {body: '$context.error.responseType$request.path.id', contentType: text/plain}", type);
        var decision = header == "" ? api.Decide(request) : api.Decide(request, header == "token" ? Tokens.Bearer() : header);

        Assert.Equal(expected, $"{decision.Status} {decision.Body()}");
    }

    [Theory]
    [InlineData(302, """{"message":"Unauthorized"}""")]
    [InlineData(200, """{"message":"Unauthorized"}""")]
    [InlineData(204, "")]
    public void Status_Changes_ButADenialStaysADenial(int status, string body)
    {
        using var api = With($"UNAUTHORIZED: {{status: {status}, headers: {{Location: 'https://login.test/?a=%2F'}}}}");
        var decision = api.Decide("GET /token");

        Assert.IsType<DenialReply>(decision.Outcome);
        Assert.Equal(($"{status} missing_identity", body), (decision.Verdict(), decision.Body()));
        Assert.Equal(("https://login.test/?a=%2F", "Bearer"), (decision.Header("location"), decision.Header("www-authenticate")));
    }

    [Fact]
    public void CustomizedType_InheritsNothingFromTheFallback()
    {
        using var api = With("UNAUTHORIZED: {headers: {x-own: a}}, DEFAULT_4XX: {status: 400, headers: {x-any: b}}", "rest");
        var own = api.Decide("GET /token");
        var other = api.Decide("GET /keyed");

        Assert.Equal((401, "a", null), (own.Status, own.Header("x-own"), own.Header("x-any")));
        Assert.Equal((400, "b", "ForbiddenException"), (other.Status, other.Header("x-any"), other.Header("x-amzn-errortype")));
    }

    [Fact]
    public void JsonBody_HoldsTheClientsTextAsText_AndNeverTheDetail()
    {
        const string Body =
            """{"error":$context.error.messageString,"id":"$context.requestId","x":"$request.header.x-a","no":"$context.stage-$$"}""";
        using var api = With($"DEFAULT_4XX: {{body: '{Body}'}}");
        var decision = api.Decide("GET /token", $"x-a: {Hostile}");

        Assert.Equal(
            ["Unauthorized", decision.Header("apigw-requestid"), Hostile, "$default-$"],
            JsonElement.Parse(decision.Body()).EnumerateObject().Select(member => member.Value.GetString()));
    }

    [Theory]
    [InlineData("contentType: text/html; charset=utf-8", "a&quot;}&lt;b&gt;&amp;c=\\&#233;")]
    [InlineData("headers: {Content-Type: image/svg+xml}", "a&quot;}&lt;b&gt;&amp;c=\\&#233;")]
    [InlineData("contentType: text/plain", Hostile)]
    [InlineData("contentType: text/javascript", "a%22%7D%3Cb%3E%26c%3D%5C%C3%A9")]
    public void OtherBody_IsEscapedForItsType(string contentType, string expected)
    {
        using var api = With($"UNAUTHORIZED: {{body: '${{request.header.x-a}}', {contentType}}}");

        Assert.Equal(expected, api.Decide("GET /token", $"x-a: {Hostile}").Body());
    }

    [Fact]
    public void Header_IsEncoded_AndLeftOutWithoutAValueOrWhenTooLong()
    {
        using var api = With("""
            UNAUTHORIZED: {headers: {location: "https://login.test/?next=${request.querystring.q}", x-q: $request.querystring.q}}
            """);
        var injected = api.Decide("GET /token?q=a%26b%0D%0Ac");

        Assert.Equal(("https://login.test/?next=a%26b%0D%0Ac", "a&b%0D%0Ac"), (injected.Header("location"), injected.Header("x-q")));
        Assert.Null(api.Decide("GET /token").Header("x-q"));
        Assert.Null(api.Decide("GET /token?q=" + new string('a', 9000)).Header("x-q"));
    }

    [Fact]
    public void EveryVariable_CanBeRead_BeforeTheStageIsKnown()
    {
        var variables = ContextVariables.Names.Concat(["request.path.id", "stageVariables.a", "context.authorizer.claims.sub"]);
        using var api = With($"DEFAULT_4XX: {{body: '{string.Concat(variables.Select(name => $"${{{name}}} "))}'}}");

        Assert.Contains("/a/../b", api.Decide("GET /a/../b").Body());
    }

    [Theory]
    [InlineData("UNAUTHORISED: {}", "did you mean `UNAUTHORIZED`")]
    [InlineData("UNAUTHORIZED: {status: 101}", "from 200 to 599")]
    [InlineData("UNAUTHORIZED: {body: $context.error.detail}", "unknown variable")]
    [InlineData("UNAUTHORIZED: {body: 'a $context.requestID'}", "did you mean `$context.requestId`")]
    [InlineData("UNAUTHORIZED: {headers: {content-length: 1}}", "belongs to Envoy")]
    [InlineData("UNAUTHORIZED: {headers: {x-a: \"a\\nb\"}}", "one line")]
    [InlineData("UNAUTHORIZED: {contentType: text/html}", "needs a body")]
    [InlineData("UNAUTHORIZED: {body: a, headers: {content-type: $request.header.accept}}", "not a content type")]
    [InlineData("WAF_FILTERED: {status: 404}", "no effect")]
    public void Response_ThatIsWrong_IsNamed(string responses, string cause)
    {
        var loaded = Configs.Load($"responses: {{{responses}}}\nroutes: {{GET /: {{authorizer: none}}}}");

        Assert.Contains(cause, Assert.Single(loaded.Errors.Concat(loaded.Warnings)).ToString());
    }

    private static TestApi With(string responses, string type = "http") => new($"{Api}api: {{type: {type}}}\nresponses: {{{responses}}}");
}

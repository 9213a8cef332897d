using System.Text.Json.Nodes;
using ExtAuthz.EndToEnd.Lambda;

namespace ExtAuthz.EndToEnd.Rest;

[Collection(nameof(RestApi))]
public sealed class RestFunctionTests(RestApi api)
{
    private const string NotAuthorized = """403 AccessDeniedException {"Message":"User is not authorized to access this resource""";
    private const string Unauthorized = """401 UnauthorizedException {"message":"Unauthorized"}""";
    private const string Failure = """500 AuthorizerConfigurationException {"message":null}""";

    public static TheoryData<string, string> Table => new()
    {
        { Answers.Allow(), "200" },
        { Answers.Deny(), NotAuthorized + " with an explicit deny in an identity-based policy\"}" },
        {
            Answers.Allow("arn:aws:execute-api:*:*:*/POST/*"),
            NotAuthorized + " because no identity-based policy allows the execute-api:Invoke action\"}"
        },
        { Answers.Unauthorized, Unauthorized },
        { Answers.Yes, Failure },
        { Answers.With(Answers.Allow(), "principalId", null), Failure },
        { Answers.Allow(context: """{"list": [1]}"""), Failure },
        { Answers.Allow(context: """{"map": {}}"""), Failure },
        { """{"errorMessage": "boom"}""", Failure },
    };

    [Fact]
    public async Task TokenEvent_FieldForField()
    {
        var token = Answers.NewToken();

        var sent = await Events.Of(api, Request.Get("/prod/token/a/b?x=1").Bearer(token));

        Events.AssertEqual(
            $$"""
            {
              "type": "TOKEN",
              "authorizationToken": "Bearer {{token}}",
              "methodArn": "arn:aws:execute-api:eu-west-1:123456789012:abcdef123/prod/GET/token/a/b"
            }
            """,
            sent);
    }

    [Fact]
    public async Task RequestEvent_FieldForField()
    {
        var request = Request.Post("/prod/request/a%20b/c/d/?tenant=x%20y&tag=1&tag=2").From("192.0.2.7")
            .Header("HeaderAuth1", "one").Header("User-Agent", "curl/8").Bearer("abc").Header("x-many", "1").Header("x-many", "2");

        var sent = await Events.Of(api, request);

        Events.AssertEqual(
            """{"Host": "api.example", "HeaderAuth1": "one", "User-Agent": "curl/8", "Authorization": "Bearer abc", "x-many": "2"}""",
            Events.TakeClientHeaders(sent));
        Events.AssertEqual(
            """
            {
              "Host": ["api.example"], "HeaderAuth1": ["one"], "User-Agent": ["curl/8"], "Authorization": ["Bearer abc"],
              "x-many": ["1", "2"]
            }
            """,
            Events.TakeClientHeaders(sent, "multiValueHeaders"));
        sent.Remove("requestContext", out var context);
        sent.Remove("methodArn", out var arn);
        Assert.StartsWith("arn:aws:execute-api:eu-west-1:123456789012:abcdef123/prod/POST/request/a", (string?)arn);
        Events.AssertEqual(
            """
            {
              "type": "REQUEST",
              "resource": "/request/{id}/{proxy+}",
              "path": "/request/a%20b/c/d/",
              "httpMethod": "POST",
              "queryStringParameters": {"tenant": "x y", "tag": "2"},
              "multiValueQueryStringParameters": {"tenant": ["x y"], "tag": ["1", "2"]},
              "pathParameters": {"id": "a%20b", "proxy": "c/d"},
              "stageVariables": {"tier": "gold"}
            }
            """,
            sent);
        foreach (var name in new[] { "deploymentId", "resourceId" })
        {
            Assert.Matches("^[a-z0-9]{10}$", (string?)context![name]);
            context.AsObject().Remove(name);
        }

        Events.AssertEqual(
            """
            {
              "accountId": "123456789012", "apiId": "abcdef123", "domainName": "api.example", "domainPrefix": "api",
              "extendedRequestId": "ID", "httpMethod": "POST", "path": "/prod/request/a%20b/c/d/", "protocol": "HTTP/1.1",
              "requestId": "ID", "requestTime": "TIME", "requestTimeEpoch": "EPOCH", "resourcePath": "/request/{id}/{proxy+}",
              "stage": "prod",
              "identity": {
                "sourceIp": "192.0.2.7", "userAgent": "curl/8", "accessKey": null, "accountId": null, "caller": null,
                "cognitoAuthenticationProvider": null, "cognitoAuthenticationType": null, "cognitoIdentityId": null,
                "cognitoIdentityPoolId": null, "principalOrgId": null, "user": null, "userArn": null
              }
            }
            """,
            context);
    }

    [Theory]
    [InlineData("headers")]
    [InlineData("multiValueHeaders")]
    public async Task RequestEvent_LacksTheHeadersThatRestApisDrop(string member)
    {
        var request = Request.Post("/prod/request/a/b?tenant=x").Header("HeaderAuth1", Answers.NewToken())
            .Header("content-length", "5").Header("content-md5", "abc").Header("max-forwards", "3");

        var sent = await Events.Of(api, request);

        var names = sent[member]!.AsObject().Select(header => header.Key.ToLowerInvariant()).ToList();
        Assert.Contains("headerauth1", names);
        Assert.Empty(names.Intersect(["content-length", "content-md5", "max-forwards"]));
    }

    [Fact]
    public async Task RequestEvent_HasTheIdsThatADeniedClientSees()
    {
        api.Stub.Reply(Answers.Deny());

        var answer = await api.Service.Check(Request.Post("/prod/request/a/b?tenant=x").Header("HeaderAuth1", Answers.NewToken()));

        var context = api.Stub.Requests[^1].Json["requestContext"]!;
        Assert.Equal(answer.Headers["x-amzn-requestid"], (string?)context["requestId"]);
        Assert.Equal(answer.Headers["x-amz-apigw-id"], (string?)context["extendedRequestId"]);
    }

    [Theory]
    [MemberData(nameof(Table))]
    public async Task Answer_GivesRestsGatewayResponse(string reply, string expected)
    {
        api.Stub.Reply(reply);

        Assert.Equal(expected, RestApi.Describe(await api.Service.Check("GET /prod/token/a", Answers.NewToken())));
    }

    [Fact]
    public async Task Context_ReachesTheBackendAsStrings_BesideThePrincipal()
    {
        api.Stub.Reply(Answers.Allow(context: """{"count": 7, "on": true}"""));

        var answer = await api.Service.Check("GET /prod/token/a", Answers.NewToken());

        var all = JsonNode.Parse(answer.Backend.Headers["x-all"]!)!;
        Assert.Equal(("alice", "7", "true"), ((string?)all["principalId"], (string?)all["count"], (string?)all["on"]));
    }

    [Theory]
    [InlineData("/prod/token/a", "x-other", "one")]
    [InlineData("/prod/token/a", "authorization", "")]
    [InlineData("/prod/token/a", "authorization", "Basic abc")]
    [InlineData("/prod/token/a", "authorization", "Bearer abc!")]
    [InlineData("/prod/token/a", "authorization", "x Bearer abc")]
    [InlineData("/prod/request/a/b", "headerauth1", "one")]
    [InlineData("/prod/request/a/b?tenant=", "headerauth1", "one")]
    [InlineData("/prod/request/a/b?tenant=1", "headerauth1", "")]
    public async Task SourceThatIsAbsentEmptyOrInvalid_Is401_WithNoCall(string target, string header, string value)
    {
        api.Stub.Forget();

        var answer = await api.Service.Check(Request.Get(target).Header(header, value));

        Assert.Equal(Unauthorized, RestApi.Describe(answer));
        Assert.Empty(api.Stub.Requests);
    }

    [Theory]
    [InlineData("/prod/token/admin")]
    [InlineData("/prod/token/%61dmin")]
    public async Task DenyOnAPath_HoldsForAnEncodedSpellingOfIt(string target)
    {
        const string Deny = """{"Effect":"Deny","Action":"*","Resource":"arn:aws:execute-api:*:*:*/token/admin"},""";
        api.Stub.Reply(Answers.Allow().Replace("\"Statement\":[", $"\"Statement\":[{Deny}"));

        Assert.Equal((403, "policy_denied"), (await api.Service.Check($"GET {target}", Answers.NewToken())).Outcome);
    }

    [Theory]
    [InlineData(1600, "200 allowed")]
    [InlineData(1601, "414 arn_too_long")]
    public async Task MethodArn_MayHave1600Bytes(int length, string expected)
    {
        api.Stub.Reply(Answers.Allow());
        var rest = new string('a', length - "arn:aws:execute-api:eu-west-1:123456789012:abcdef123/prod/GET/token/".Length);

        Assert.Equal(expected, $"{await api.Service.Check($"GET /prod/token/{rest}", Answers.NewToken())}");
    }
}

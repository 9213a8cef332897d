using System.Text.Json.Nodes;
using static ExtAuthz.Tests.Invocations.FunctionApi;

namespace ExtAuthz.Tests.Invocations;

public sealed class ProxyEventTests
{
    private const string Items = "stages: {prod: {variables: {tier: gold}}}\nroutes: {'POST /items/{id}': {authorizer: none}}";
    private const string FullRequest = "POST /prod/items/a%20b?q=x+y&q=z&bare";

    private static readonly string[] FullHeaders =
    [
        "host: api.example", "accept: text/html", "x-my-tag: one", "x-my-tag: two", "cookie: a=1; b=2", "content-type: text/plain",
        "connection: keep-alive", "x-amzn-trace-id: Root=1", "x-auth-principal: forged", "x-auth-invocation: forged",
    ];

    [Fact]
    public void Event_Format2_HasEveryField()
    {
        using var api = Create("2.0", Items);

        var json = api.Allow(FullRequest, FullHeaders).Event("hello");

        Assert.Equal(16, Take(json["requestContext"]!, "requestId").Length);
        AssertJson(
            """
            {'version':'2.0','routeKey':'POST /items/{id}','rawPath':'/prod/items/a b','rawQueryString':'q=x+y&q=z&bare',
             'cookies':['a=1','b=2'],
             'headers':{'host':'api.example','accept':'text/html','x-my-tag':'one,two','content-type':'text/plain','content-length':'5',
               'connection':'keep-alive','x-amzn-trace-id':'Root=1','x-auth-route':'POST /items/{id}','x-forwarded-for':'127.0.0.1',
               'x-forwarded-proto':'http'},
             'queryStringParameters':{'q':'x y,z','bare':''},'pathParameters':{'id':'a b'},'stageVariables':{'tier':'gold'},
             'requestContext':{'accountId':'000000000000','apiId':'abc123','domainName':'api.example','domainPrefix':'api',
               'http':{'method':'POST','path':'/prod/items/a b','protocol':'HTTP/1.1','sourceIp':'127.0.0.1','userAgent':''},
               'routeKey':'POST /items/{id}','stage':'prod','time':'02/Jan/2024:03:04:05 +0000','timeEpoch':1704164645000},
             'body':'hello','isBase64Encoded':false}
            """,
            json);
    }

    [Fact]
    public void Event_Format1_HasEveryField()
    {
        using var api = Create("1.0", Items);

        var json = api.Allow(FullRequest, FullHeaders).Event("hello");

        Assert.Equal(Take(json["requestContext"]!, "requestId"), Take(json["requestContext"]!, "extendedRequestId"));
        AssertJson("['one','two']", json["multiValueHeaders"]!["X-My-Tag"]);
        json.Remove("multiValueHeaders");
        AssertJson(
            """
            {'version':'1.0','resource':'/items/{id}','path':'/prod/items/a%20b','httpMethod':'POST',
             'headers':{'Host':'api.example','accept':'text/html','X-My-Tag':'two','Cookie':'a=1; b=2','Content-Type':'text/plain',
               'Content-Length':'5','Connection':'keep-alive','X-Amzn-Trace-Id':'Root=1','X-Auth-Route':'POST /items/{id}',
               'X-Forwarded-For':'127.0.0.1','X-Forwarded-Proto':'http'},
             'queryStringParameters':{'q':'z','bare':''},'multiValueQueryStringParameters':{'q':['x y','z'],'bare':['']},
             'pathParameters':{'id':'a b'},'stageVariables':{'tier':'gold'},
             'requestContext':{'accountId':'000000000000','apiId':'abc123','domainName':'api.example','domainPrefix':'api',
               'authorizer':null,'httpMethod':'POST','path':'/prod/items/a b','protocol':'HTTP/1.1','resourceId':'POST /items/{id}',
               'resourcePath':'/items/{id}','stage':'prod','requestTime':'02/Jan/2024:03:04:05 +0000','requestTimeEpoch':1704164645000,
               'identity':{'accessKey':null,'accountId':null,'caller':null,'cognitoAmr':null,'cognitoAuthenticationProvider':null,
                 'cognitoAuthenticationType':null,'cognitoIdentityId':null,'cognitoIdentityPoolId':null,'principalOrgId':null,
                 'sourceIp':'127.0.0.1','user':null,'userAgent':null,'userArn':null}},
             'body':'hello','isBase64Encoded':false}
            """,
            json);
    }

    [Fact]
    public void Event_RestApi_HasEveryField()
    {
        using var api = Create("rest", Items);

        var json = api.Allow(FullRequest, [.. FullHeaders, "content-length: 5"]).Event("hello");

        Assert.True(Guid.TryParse(Take(json["requestContext"]!, "requestId"), out _));
        Assert.All(["extendedRequestId", "deploymentId", "resourceId"], name => Assert.NotEmpty(Take(json["requestContext"]!, name)));
        AssertJson("['one','two']", json["multiValueHeaders"]!["X-My-Tag"]);
        json.Remove("multiValueHeaders");
        AssertJson(
            """
            {'resource':'/items/{id}','path':'/items/a%20b','httpMethod':'POST',
             'headers':{'Host':'api.example','Accept':'text/html','X-My-Tag':'two','Cookie':'a=1; b=2','Content-Type':'text/plain',
               'X-Amzn-Trace-Id':'Root=1','X-Auth-Route':'POST /items/{id}','X-Forwarded-For':'127.0.0.1','X-Forwarded-Proto':'http'},
             'queryStringParameters':{'q':'z','bare':''},'multiValueQueryStringParameters':{'q':['x y','z'],'bare':['']},
             'pathParameters':{'id':'a%20b'},'stageVariables':{'tier':'gold'},
             'requestContext':{'accountId':'000000000000','apiId':'abc123','domainName':'api.example','domainPrefix':'api',
               'httpMethod':'POST','path':'/prod/items/a%20b','protocol':'HTTP/1.1','resourcePath':'/items/{id}','stage':'prod',
               'requestTime':'02/Jan/2024:03:04:05 +0000','requestTimeEpoch':1704164645000,
               'identity':{'accessKey':null,'accountId':null,'caller':null,'cognitoAuthenticationProvider':null,
                 'cognitoAuthenticationType':null,'cognitoIdentityId':null,'cognitoIdentityPoolId':null,'principalOrgId':null,
                 'sourceIp':'127.0.0.1','user':null,'userAgent':null,'userArn':null}},
             'body':'hello','isBase64Encoded':false}
            """,
            json);
    }

    [Theory]
    [InlineData("2.0", "")]
    [InlineData("1.0", "body multiValueQueryStringParameters pathParameters queryStringParameters stageVariables")]
    [InlineData("rest", "body multiValueQueryStringParameters pathParameters queryStringParameters stageVariables")]
    public void Event_BareRequest_HasNullsOrOmitsThem(string format, string nullMembers)
    {
        using var api = Create(format, "routes: {GET /a: {authorizer: none}}");

        var json = api.Allow("GET /a").Event();

        Assert.Equal(nullMembers, string.Join(' ', json.Where(member => member.Value is null).Select(member => member.Key).Order()));
        Assert.All(["body", "cookies", "pathParameters", "queryStringParameters", "stageVariables"], name => Assert.Null(json[name]));
        Assert.False((bool)json["isBase64Encoded"]!);
    }

    [Theory]
    [InlineData("2.0", "", "{'jwt':{'claims':CLAIMS,'scopes':null}}")]
    [InlineData("2.0", ", scopes: read", "{'jwt':{'claims':CLAIMS,'scopes':['read','write']}}")]
    [InlineData("1.0", "", "{'claims':CLAIMS}")]
    [InlineData("1.0", ", scopes: read", "{'claims':CLAIMS,'scopes':['read','write']}")]
    [InlineData("rest", "", "{'claims':{'iss':'https://issuer.test','aud':'api','sub':'ann','exp':1704769445,'scope':'read write'}}")]
    public void Authorizer_OfAToken_HasTheFormatsShape(string format, string scopes, string expected)
    {
        const string Claims = "{'iss':'https://issuer.test','aud':'api','sub':'ann','exp':'1704769445','scope':'read write'}";
        using var api = Create(format, Configs.Authorizers + $"routes: {{GET /a: {{authorizer: users{scopes}}}}}");

        var json = api.Allow("GET /a", Tokens.Bearer("{'scope':'read write','iat':null}")).Event();

        AssertJson(expected.Replace("CLAIMS", Claims), json["requestContext"]!["authorizer"]);
    }

    [Theory]
    [InlineData("2.0", "{'lambda':{'level':3,'integrationLatency':'forged'}}")]
    [InlineData("1.0", "{'level':3,'principalId':'ann','integrationLatency':0}")]
    [InlineData("rest", "{'level':'3','principalId':'ann','integrationLatency':0}")]
    public async Task Authorizer_OfAFunction_HasTheFormatsShape(string format, string expected)
    {
        using var stub = new StubServer();
        stub.Answer("/", """
            {"principalId":"ann","context":{"level":3,"integrationLatency":"forged"},
             "policyDocument":{"Statement":[{"Effect":"Allow","Action":"execute-api:Invoke","Resource":"*"}]}}
            """);
        using var api = Create(format, $"authorizers: {{f: {{type: lambda, url: '{stub.Url}'}}}}\nroutes: {{GET /a: {{authorizer: f}}}}");

        var json = (await api.DecideAsync("GET /a")).Decision.Invocation!.Event();

        AssertJson(expected, json["requestContext"]!["authorizer"]);
    }

    [Theory]
    [InlineData("2.0", "/prod/items", "/prod/items")]
    [InlineData("1.0", "/shop/items", "/prod/items")]
    [InlineData("rest", "/shop/items", "/shop/items")]
    public void Paths_OnACustomDomain_AreApiGateways(string format, string path, string pathInContext)
    {
        using var api = Create(format, "stages: {prod: {}}\ndomains: {api.example: {/shop: prod}}\n" + AnyRoute);

        var json = api.Allow("GET /shop/items", "host: api.example").Event();

        Assert.Equal((path, pathInContext), Paths(json));
        Assert.Equal(format == "rest" ? "shop" : null, (string?)json["requestContext"]!["customDomain"]?["basePathMatched"]);
    }

    [Theory]
    [InlineData("2.0", "/v2/a b", "/v2/a b")]
    [InlineData("1.0", "/v2/a%20b", "/v2/a b")]
    [InlineData("rest", "/v2/a%20b", "/v2/a%20b")]
    public void Paths_OfARouteWithItsOwnPath_AreThatPath(string format, string path, string pathInContext)
    {
        using var api = Create(format, "stages: {prod: {}}\nroutes: {'GET /old/{id}': {authorizer: none, path: '/v2/{id}'}}");

        Assert.Equal((path, pathInContext), Paths(api.Allow("GET /prod/old/a%20b").Event()));
    }

    [Fact]
    public void Headers_MappedOrListed_AreAsABackendWouldGetThem()
    {
        const string Route = "routes: {GET /a: {authorizer: none, headers: {x-stage: $context.stage, x-user: null, x-auth-invocation: a}}}";
        using var api = Create("rest", Route, function: "url: 'http://127.0.0.1:1', headerNames: [x-api-key, HeaderAuth1]");

        var headers = api.Allow("GET /a", "x-stage: forged", "x_user: forged", "x-api-key: k", "headerauth1: v").Event()["headers"]!;

        Assert.Equal("$default k v", $"{headers["X-Stage"]} {headers["x-api-key"]} {headers["HeaderAuth1"]}");
        Assert.DoesNotContain("forged", headers.ToJsonString());
        Assert.Null(headers["X-Auth-Invocation"]);
    }

    [Theory]
    [InlineData("2.0", "", "application/json; charset=utf-8", false)]
    [InlineData("2.0", "", "TEXT/csv", false)]
    [InlineData("2.0", "", "application/x-www-form-urlencoded", true)]
    [InlineData("1.0", "", "multipart/form-data; boundary=a", true)]
    [InlineData("1.0", "", null, true)]
    [InlineData("rest", "", "image/png", false)]
    [InlineData("rest", "'image/png'", "Image/PNG; a=b", true)]
    [InlineData("rest", "'image/*'", "image/gif", true)]
    [InlineData("rest", "'*/png'", "image/png", false)]
    [InlineData("rest", "'*/*'", null, true)]
    public void Body_ByItsContentType_IsTextOrBase64(string format, string binaryTypes, string? contentType, bool isBase64)
    {
        using var api = Create(format, api: $"binaryMediaTypes: [{binaryTypes}]");

        var json = api.Allow("POST /a", contentType is null ? [] : [$"content-type: {contentType}"]).Event("é\"");

        Assert.Equal((isBase64, isBase64 ? "w6ki" : "é\""), ((bool)json["isBase64Encoded"]!, (string)json["body"]!));
    }

    [Theory]
    [InlineData("2.0", "Yf8=")]
    [InlineData("rest", "a\uFFFD")]
    public void Body_TextThatIsNotUtf8_IsEncodedOrReplaced(string format, string expected)
    {
        using var api = Create(format);

        Assert.Equal(expected, (string)api.Allow("POST /a", "content-type: text/plain").TryEvent([(byte)'a', 0xFF])!["body"]!);
    }

    [Fact]
    public void Body_OfAnyBytes_ReadsAsTheFrameworkDecodesThem()
    {
        using var api = Create("rest");
        var invocation = api.Allow("POST /a");
        byte[] alphabet = [0, 9, 10, 13, 31, 34, 92, 97, 127, 0x80, 0x98, 0x9F, 0xA9, 0xC3, 0xE2, 0xED, 0xF0, 0xFF];
        var random = new Random(15);
        for (var i = 0; i < 2000; i++)
        {
            var body = random.GetItems(alphabet, random.Next(1, 12));

            Assert.Equal(System.Text.Encoding.UTF8.GetString(body), (string)invocation.TryEvent(body)!["body"]!);
        }
    }

    [Theory]
    [InlineData("text/plain", 'a', 6_280_000, true)]
    [InlineData("text/plain", 'a', 6_291_456, false)]
    [InlineData("text/plain", '"', 3_200_000, false)]
    [InlineData("image/png", 'a', 4_700_000, true)]
    [InlineData("image/png", 'a', 4_718_592, false)]
    public void Event_NearLambdasLimit_IsMeasuredAsEncoded(string contentType, char filler, int length, bool fits)
    {
        using var api = Create("2.0");
        var body = new byte[length];
        Array.Fill(body, (byte)filler);

        Assert.Equal(fits, api.Allow("POST /a", $"content-type: {contentType}").TryEvent(body) is not null);
    }

    [Fact]
    public void Target_WithARawByteInItsQuery_ReachesTheFunctionButNotTheBridgesServer()
    {
        using var api = Create("2.0");

        var exchange = api.Decide("GET /a?q=é");

        Assert.Equal("/a", exchange.Target());
        Assert.Equal("q=é", (string)exchange.Decision.Invocation!.Event()["rawQueryString"]!);
    }

    private static (string, string) Paths(JsonObject json)
    {
        var context = json["requestContext"]!;
        return ((string)(json["rawPath"] ?? json["path"])!, (string)(context["http"] ?? context)["path"]!);
    }

    /// <summary>Removes a member whose value differs from run to run.</summary>
    private static string Take(JsonNode parent, string name)
    {
        var value = (string)parent[name]!;
        parent.AsObject().Remove(name);
        return value;
    }
}

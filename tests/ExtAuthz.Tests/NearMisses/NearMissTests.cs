namespace ExtAuthz.Tests.NearMisses;

// A route that ends in ! takes a token. Routes are separated by |.
public sealed class NearMissTests
{
    private const string NearMiss = "404 near_miss";
    private const string Lenient = "api: {allowEncodedSlashes: true, allowSemicolons: true}\n";

    private const string Backends = """
        integrations:
          main: {url: "http://127.0.0.1:8081"}
          alias: {url: "http://localhost:8081"}
          under: {url: "http://127.0.0.1:8081/admin"}
          apart: {url: "http://127.0.0.1:8082"}
        defaults: {authorizer: none, integration: main}

        """;

    public static TheoryData<string, string> Spellings => new(
        from wide in (string[])["ANY /{proxy+}", "$default"]
        from request in (string[])["GET /Admin", "GET /ADMIN/", "GET /admin/", "HEAD /admin", "HEAD //%41dmin//", "GET /adm%C4%B1n"]
        select (wide, request));

    [Theory]
    [MemberData(nameof(Spellings))]
    public void Spelling_ThatFallsToAWideRoute_IsNotFound(string wide, string request)
    {
        using var api = new TestApi(Configs.Open + Configs.Routes("GET /admin!", wide));
        var decision = api.Decide(request, Tokens.Bearer());

        Assert.Equal((NearMiss, """{"message":"Not Found"}"""), (decision.Verdict(), decision.Body()));
        Assert.Contains("`GET /admin`", decision.Detail);
        Assert.Equal(wide, Decide($"GET /admin!|{wide}", request, "api: {allowNearMisses: true}\n"));
    }

    [Theory]
    [InlineData("GET /users/me!|GET /users/{id}", "GET /users/ME")]
    [InlineData("GET /admin!|ANY /admin", "HEAD /admin")]
    [InlineData("GET /admin!|HEAD /{proxy+}", "HEAD /admin")]
    [InlineData("GET /admin!|GET /admin/{proxy+}", "GET /admin/")]
    [InlineData("ANY /admin/{proxy+}!|$default", "POST /ADMIN/users/7")]
    [InlineData("ANY /admin/{proxy+}!|$default", "GET /admin")]
    [InlineData("ANY /admin/{proxy+}!|GET /{page}", "GET /admin")]
    [InlineData("GET /admin/{proxy+}!|GET /admin/login|$default", "GET /Admin/Login")]
    [InlineData("GET /admin!|ANY /v2/{proxy+}: {path: '/{proxy}'}", "GET /v2/admin")]
    [InlineData("GET /a.json!|GET /files/{name}: {path: '/{name}.json'}", "GET /files/a")]
    [InlineData("GET /report/{id}: {authorizer: users, path: '/r/{id}.pdf'}|GET /r/{file}", "GET /r/7.PDF")]
    [InlineData("ANY /ops/{proxy+}: {authorizer: users, path: '/admin/{proxy}'}|GET /{user}/{repo}", "GET /admin/keys")]
    public void Request_ThatABackendWouldServeFromANarrowerRoute_IsNotFound(string routes, string request) =>
        Assert.Equal(NearMiss, Decide(routes, request));

    [Theory]
    [InlineData("GET /admin!|$default", "GET /administrator", "$default")]
    [InlineData("GET /admin!|$default", "GET /admin/help", "$default")]
    [InlineData("GET /admin!|$default", "POST /admin", "$default")]
    [InlineData("GET /admin!|HEAD /admin", "HEAD /admin", "HEAD /admin")]
    [InlineData("GET /admin!|OPTIONS /{proxy+}", "OPTIONS /admin", "OPTIONS /{proxy+}")]
    [InlineData("GET /about|$default!", "GET /about", "GET /about")]
    [InlineData("GET /about|$default!", "HEAD /About/", "401 missing_identity")]
    [InlineData("GET /admin!|$default!", "HEAD /Admin/", "401 missing_identity")]
    [InlineData("GET /|ANY /{proxy+}!", "GET /", "GET /")]
    [InlineData("GET /docs|GET /docs/{proxy+}!", "GET /docs", "GET /docs")]
    [InlineData("GET /docs/{proxy+}|$default!", "GET /docs/", "GET /docs/{proxy+}")]
    [InlineData("GET /docs/{id}|$default!", "GET /docs/caf%C3%A9", "GET /docs/{id}")]
    [InlineData("GET /users/me|GET /users/{id}!", "GET /users/me", "GET /users/me")]
    [InlineData("GET /admin/{proxy+}!|GET /admin/login|$default", "HEAD /admin/login", "$default")]
    [InlineData("GET /admin!|ANY /v2/{proxy+}: {path: '/public/{proxy}'}", "GET /v2/admin", "ANY /v2/{proxy+}")]
    [InlineData("GET /a/{id}: {path: '/b/{id}/'}|$default!", "GET /a/1", "GET /a/{id}")]
    public void Request_ThatIsHonest_GoesItsWay(string routes, string request, string expected) =>
        Assert.Equal(expected, Decide(routes, request));

    [Theory]
    [InlineData("POST /pets/{id}", "x-http-method-override: DELETE", NearMiss)]
    [InlineData("POST /pets/{id}", "x-http-method: delete", NearMiss)]
    [InlineData("POST /pets/{id}", "x-method-override: PUT, DELETE", NearMiss)]
    [InlineData("POST /pets/{id}", "x_http_method_override: DELETE", NearMiss)]
    [InlineData("POST /pets/{id}", "x.http.method.override: DELETE", NearMiss)]
    [InlineData("POST /pets/1", "x-http-method-override: DELETE", NearMiss)]
    [InlineData("$default", "x-http-method-override: DELETE", NearMiss)]
    [InlineData("$default", "x-http-method-override: PATCH", "$default")]
    [InlineData("POST /pets/{id}", "x-http-method-override: POST", "POST /pets/{id}")]
    public void Override_CountsAsTheMethodThatItNames(string open, string header, string expected) =>
        Assert.Equal(expected, Decide($"DELETE /pets/{{id}}!|{open}", "POST /pets/1", "", header));

    [Theory]
    [InlineData("POST /admin?_method=DELETE")]
    [InlineData("GET /admin?a=1&_METHOD=delete")]
    [InlineData("POST /admin?%5Fmethod=%44ELETE")]
    [InlineData("POST /admin?_method=PUT&_method=DELETE")]
    [InlineData("POST /admin?a=1;_method=DELETE")]
    [InlineData("POST /admin?.method=DELETE")]
    [InlineData("POST /admin?_method[]=DELETE")]
    [InlineData("POST /admin?X-HTTP-Method-Override=DELETE")]
    [InlineData("POST /admin?$httpMethod=DELETE")]
    [InlineData("DELETE /%2561dmin")]
    [InlineData("DELETE /%252541dmin")]
    [InlineData("DELETE /admin%252F")]
    [InlineData("DELETE /x/%252e%252e/admin")]
    [InlineData("DELETE /x%255C..%255Cadmin")]
    [InlineData("DELETE /admin%253Bx")]
    [InlineData("DELETE /admin%3Fx")]
    [InlineData("DELETE /admin%23")]
    [InlineData("DELETE /admin%2500.png")]
    [InlineData("DELETE /admin%20")]
    [InlineData("DELETE /admin.")]
    [InlineData("DELETE /%EF%BD%81dmin")]
    public void QueryOverridesAndLooseDecoding_AreNearMisses(string request) =>
        Assert.Equal(NearMiss, Decide("DELETE /admin!|ANY /{proxy+}", request));

    [Theory]
    [InlineData("DELETE /admin!|ANY /{proxy+}", "POST /admin?method=DELETE&q=_method%3DDELETE", "ANY /{proxy+}")]
    [InlineData("DELETE /admin!|ANY /{proxy+}", "POST /other?_method=DELETE", "ANY /{proxy+}")]
    [InlineData("GET /admin!|ANY /{proxy+}", "GET /admin.css", "ANY /{proxy+}")]
    [InlineData("GET /files/{name}|$default!", "GET /files/a%252Fb", "GET /files/{name}")]
    [InlineData("GET /files/{name}|$default!", "GET /files/100%25", "GET /files/{name}")]
    [InlineData("GET /files/{name}|$default!", "GET /files/%3F", "GET /files/{name}")]
    [InlineData("GET /files/{name}|$default!", "GET /files/Acme%20Inc.", "GET /files/{name}")]
    [InlineData("GET /files/{name}|$default!", "GET /files/..%252Fadmin", NearMiss)]
    [InlineData("GET /files/{name}|GET /files/{name}/owner!", "GET /files/a%252Fowner", NearMiss)]
    public void LookAlikes_PassUnlessTheyReachAProtectedRoute(string routes, string request, string expected) =>
        Assert.Equal(expected, Decide(routes, request));

    [Theory]
    [InlineData("GET /admin!|$default", "GET /admin;x", NearMiss)]
    [InlineData("GET /admin!|$default", "GET /admin%3Bx", NearMiss)]
    [InlineData("GET /pets!|GET /pets/{id}", "GET /pets/;x", NearMiss)]
    [InlineData("GET /{page}!|GET /pets/{id}", "GET /pets%2F1", NearMiss)]
    [InlineData("GET /a/b!|GET /{x}/{y}/b", "GET /a;%2Fx/b", NearMiss)]
    [InlineData("GET /pets/{id}|$default!", "GET /pets/1;v=2", "GET /pets/{id}")]
    [InlineData("GET /files/{proxy+}|$default!", "GET /files/a%2Fb", "GET /files/{proxy+}")]
    public void SemicolonsAndEncodedSlashes_OnceLetIn_AreReadEveryWay(string routes, string request, string expected) =>
        Assert.Equal(expected, Decide(routes, request, Lenient));

    [Theory]
    [InlineData("GET /files/{name}|GET /files/secret/{proxy+}!", "GET /files/secret%2Fkey", NearMiss)]
    [InlineData("GET /a/b!|ANY /{proxy+}", "GET /a//b", NearMiss)]
    [InlineData("GET /about|ANY /{proxy+}!", "GET /about/", "GET /about")]
    public void RestApi_IsGuardedToo(string routes, string request, string expected) =>
        Assert.Equal(expected, Decide(routes, request, "api: {type: rest, allowEncodedSlashes: true}\n"));

    [Theory]
    [InlineData("GET /admin!|$default: {integration: apart}", "GET /Admin", "$default")]
    [InlineData("GET /admin!|$default: {integration: alias}", "GET /Admin", NearMiss)]
    [InlineData("GET /admin/keys!|$default: {integration: under}", "GET /keys", NearMiss)]
    [InlineData("GET /keys!|$default: {integration: under}", "GET /Keys", "$default")]
    [InlineData("$default: {integration: under, authorizer: users}|GET /{user}/{repo}", "GET /admin/keys", NearMiss)]
    [InlineData("$default: {integration: under}|ANY /v2/{proxy+}: {authorizer: users, path: '/{proxy}'}", "GET /x", "$default")]
    public void Backends_AreTheSameByHostAndPort_AndSeeTheirOwnPaths(string routes, string request, string expected)
    {
        using var api = new TestApi(Configs.Authorizers + Backends + Configs.Routes(routes.Split('|')));

        Assert.Equal(expected, api.Decide(request).Routed());
    }

    [Theory]
    [InlineData("{scopes: admin}", "", NearMiss)]
    [InlineData("{require: {claim: sub, equals: root}}", "", NearMiss)]
    [InlineData("{apiKeyRequired: true}", "", NearMiss)]
    [InlineData("{throttle: {rate: 1}}", "", NearMiss)]
    [InlineData("{}", "stages: {$default: {routeThrottles: {GET /admin: {rate: 1}}}}\n", NearMiss)]
    [InlineData("{}", "usagePlans: {p: {routeThrottles: {GET /admin: {rate: 1}}}}\napiKeys: {k: {value: k, usagePlan: p}}\n", NearMiss)]
    [InlineData("{}", "stages: {$default: {throttle: {rate: 9}}}\n", "$default")]
    [InlineData("{headers: {x-a: b}}", "", "$default")]
    public void AccessSettings_OfEveryKind_TellRoutesApart(string settings, string more, string expected)
    {
        using var api = new TestApi(Configs.Closed + more + Configs.Routes($"GET /admin: {settings}", "$default"));

        Assert.Equal(expected, api.Decide("GET /Admin", Tokens.Bearer()).Routed());
    }

    [Theory]
    [InlineData("GET /{org}/{proxy+}", "GET /Orgs/victim/billing", NearMiss)]
    [InlineData("GET /orgs/{org}/{proxy+}", "GET /orgs/Orgs/Billing", "allowed")]
    public void OneRule_OnAVariableInAnotherPlace_IsAnotherSetting(string wide, string request, string expected)
    {
        const string Rule = ": {require: {claim: org, equals: $request.path.org}}";
        using var api = new TestApi(Configs.Closed + Configs.Routes("GET /orgs/{org}/billing" + Rule, wide + Rule));

        Assert.Equal(expected, api.Decide(request, Tokens.Bearer("{'org':'Orgs'}")).Verdict());
    }

    [Theory]
    [InlineData("/%2541", 1_000, "$default")]
    [InlineData("/%2541", 1_001, NearMiss)]
    [InlineData("/a%20b", 5_000, "$default")]
    public void AmbiguousPath_WithTooManySegments_IsDeniedUnchecked(string segment, int count, string expected) =>
        Assert.Equal(expected, Decide("GET /admin!|$default", "GET " + string.Concat(Enumerable.Repeat(segment, count))));

    private static string Decide(string routes, string request, string more = "", params string[] headers)
    {
        using var api = new TestApi(more + Configs.Open + Configs.Routes(routes.Split('|')));
        return api.Decide(request, headers).Routed();
    }
}

namespace ExtAuthz.Tests.NearMisses;

// Routes are separated by |. All have the same access settings, so only a policy tells them apart.
public sealed class PolicyNearMissTests
{
    private const string NearMiss = "404 near_miss";
    private const string WithOwnRoute = "GET /admin|GET /books|ANY /{proxy+}";
    private const string CatchAll = "ANY /{proxy+}";

    public static TheoryData<string, string> Spellings => new(
        from routes in (string[])[WithOwnRoute, CatchAll, "$default"]
        from request in (string[])["GET /Admin", "GET /admin/", "HEAD /admin", "GET /%2561dmin", "POST /ADMIN?_method=get", "GET /admin."]
        select (routes, request));

    [Theory]
    [MemberData(nameof(Spellings))]
    public void Spelling_OfADeniedRequest_IsANearMiss(string routes, string request)
    {
        Assert.Equal("403 policy_denied", Decide("*", "*/GET/admin", routes, "GET /admin"));
        Assert.Equal(NearMiss, Decide("*", "*/GET/admin", routes, request));
        Assert.Equal("allowed", Decide("*", "*/GET/admin", routes, request, "allowNearMisses: true"));
    }

    [Theory]
    [InlineData("*", "*/GET/adminPanel/*", CatchAll, "GET /adminpanel/x")]
    [InlineData("*", "*/GET/items/", CatchAll, "GET /items")]
    [InlineData("*", "*/GET/", CatchAll, "HEAD /")]
    [InlineData("*", "*/GET/users/root", "GET /users/{id}", "GET /users/ROOT")]
    [InlineData("*", "*/GET/admin", "ANY /admin", "HEAD /admin")]
    [InlineData("*", "*/GET/admin/*", "GET /admin/{id}|GET /v2/{proxy+}: {path: '/{proxy}'}", "GET /v2/admin/7")]
    [InlineData("*/GET/v2/*", "*/GET/books", "GET /admin|GET /v2/{proxy+}: {path: '/{proxy}'}", "GET /v2/admin")]
    [InlineData("*/GET/public/*", "*/GET/books", CatchAll, "GET /public/%252e%252e/admin")]
    public void OtherWays_PastAPolicy_AreNearMisses(string allow, string deny, string routes, string request) =>
        Assert.Equal(NearMiss, Decide(allow, deny, routes, request));

    [Theory]
    [InlineData("*/GET/admin", WithOwnRoute, "HEAD /books")]
    [InlineData("*/GET/admin", WithOwnRoute, "GET /Books/")]
    [InlineData("*/GET/admin", WithOwnRoute, "POST /admin")]
    [InlineData("*/GET/admin", WithOwnRoute, "GET /administrator")]
    [InlineData("*/GET/admin", "GET /admin|HEAD /admin", "HEAD /admin")]
    [InlineData("*/GET/admin", "GET /admin|GET /admin/", "GET /admin/")]
    [InlineData("*/POST/*", CatchAll, "GET /blog/post/1")]
    [InlineData("*/GET/pets/*", CatchAll, "GET /pets")]
    [InlineData("*/GET/admin", CatchAll, "GET /files/100%2525")]
    public void Request_ThatThePolicyAllowsInEverySpelling_Passes(string deny, string routes, string request) =>
        Assert.Equal("allowed", Decide("*", deny, routes, request));

    [Theory]
    [InlineData("GET /admin//x")]
    [InlineData("GET /admin;v=1/x")]
    public void RestApi_IsGuardedToo(string request) =>
        Assert.Equal(NearMiss, Decide("*", "*/GET/admin/x", CatchAll, request, "type: rest, allowSemicolons: true"));

    [Theory]
    [InlineData("POST /a?_method=DELETE", "403 policy_denied")]
    [InlineData("POST /a?_method=PUT", "allowed")]
    [InlineData("POST /a?method=delete&payment_method=delete&_method=", "allowed")]
    public void QueryOverride_NeedsThePolicyToAllowItsMethod(string request, string expected) =>
        Assert.Equal(expected, Decide("*", "*/DELETE/*", CatchAll, request));

    [Theory]
    [InlineData("5m", "GET /Admin", NearMiss)]
    [InlineData("5m", "HEAD /admin", NearMiss)]
    [InlineData("5m", "HEAD /books", "allowed")]
    [InlineData("0", "GET /Admin", NearMiss)]
    [InlineData("0", "HEAD /books", NearMiss)]
    [InlineData("0", "GET /books", "allowed")]
    [InlineData("0", "GET /Other/", "allowed")]
    public async Task FunctionsPolicy_IsGuardedToo_AndWithoutACacheEveryRouteIs(string ttl, string request, string expected)
    {
        using var function = new StubServer();
        function.Answer("/", """
            {"principalId": "a", "policyDocument": {"Statement": [
              {"Effect": "Allow", "Action": "*", "Resource": "*"},
              {"Effect": "Deny", "Action": "*", "Resource": "arn:aws:execute-api:*:*:*/GET/admin"}]}}
            """);
        using var api = new TestApi(
            $"authorizers: {{f: {{type: lambda, url: '{function.Url}', identitySource: $request.header.a, resultTtl: {ttl}}}}}\n"
            + "defaults: {authorizer: f}\n" + Configs.Routes(WithOwnRoute.Split('|')));

        Assert.Equal(expected, (await api.DecideAsync(request, "a: 1")).Verdict());
    }

    [Theory]
    [InlineData("GET /admin/x", "403 policy_denied")]
    [InlineData("GET /Admin/x", NearMiss)]
    [InlineData("HEAD /admin/x", NearMiss)]
    [InlineData("GET /%2561dmin/x", NearMiss)]
    [InlineData("GET /userlist/", NearMiss)]
    [InlineData("GET /admin/Help", "allowed")]
    [InlineData("POST /admin/x", "allowed")]
    [InlineData("HEAD /Books/", "allowed")]
    public void Exception_ToAnAllow_IsGuardedLikeADeny(string request, string expected)
    {
        var statements = $"{AllowExcept("['execute-api:/*/GET/admin/*', 'execute-api:/*/GET/userList']")}, "
            + Statement("Allow", "*/GET/admin/Help");

        Assert.Equal(expected, DecideWith(statements, CatchAll, request));
    }

    [Fact]
    public void Exception_ToOneAllow_DoesNotBindAnother()
    {
        var statements = $"{AllowExcept("'execute-api:/*/GET/admin'")}, {AllowExcept("'execute-api:/*/GET/billing'")}";

        Assert.Equal("allowed", DecideWith(statements, CatchAll, "GET /Admin"));
    }

    private static string AllowExcept(string resources) => $"{{Effect: Allow, Principal: '*', Action: '*', NotResource: {resources}}}";

    private static string Decide(string allow, string deny, string routes, string request, string settings = "type: http") =>
        DecideWith($"{Statement("Allow", allow)}, {Statement("Deny", deny)}", routes, request, settings);

    private static string DecideWith(string statements, string routes, string request, string settings = "type: http")
    {
        var head = $"api: {{{settings}, resourcePolicy: {{Statement: [{statements}]}}}}\n";
        using var api = new TestApi(head + Configs.Open + Configs.Routes(routes.Split('|')));
        return api.Decide(request).Verdict();
    }

    private static string Statement(string effect, string resource) =>
        $"{{Effect: {effect}, Principal: '*', Action: '*', Resource: 'execute-api:/{resource}'}}";
}

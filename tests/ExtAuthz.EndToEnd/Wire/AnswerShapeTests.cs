namespace ExtAuthz.EndToEnd.Wire;

/// <summary>What the recording showed an answer must look like, in both of Envoy's header encodings.</summary>
public sealed class AnswerShapeTests(AnswerShapeTests.Fixture fixture) : IClassFixture<AnswerShapeTests.Fixture>
{
    private const string Origin = "https://app.example";

    public static TheoryData<bool> Encodings => [true, false];

    [Theory]
    [MemberData(nameof(Encodings))]
    public async Task OpenRoute_StillEditsAHeader_SoThatEnvoyRoutesAgain(bool raw)
    {
        var answer = await Check(Request.Get("/open/1"), raw);

        Assert.Equal(("books", "GET /open/{id}"), (answer.Backend.Integration, answer.Backend.Headers["x-auth-route"]));
    }

    [Theory]
    [MemberData(nameof(Encodings))]
    public async Task Metadata_NamesTheIntegration_ExceptOnDefault(bool raw)
    {
        var named = await Check(Request.Get("/prod/books/1").Bearer(fixture.Issuer.Mint()), raw);
        var fallThrough = await Check(Request.Get("/other"), raw);

        Assert.Equal(
            new Dictionary<string, string>
            {
                ["route"] = "GET /books/{id}",
                ["stage"] = "prod",
                ["reason"] = "allowed",
                ["principal"] = "alice",
                ["integration"] = "books",
                ["backend"] = "books@http://127.0.0.1:8081",
            },
            named.Metadata);
        Assert.Equal(("$default", null), (fallThrough.Route, fallThrough.Backend.Integration));
    }

    [Fact]
    public async Task Metadata_NamesTheBackend_OnEveryAllowAndNoDenial()
    {
        var fallThrough = await Check(Request.Get("/other"), raw: true);
        var denied = await Check(Request.Get("/books/1"), raw: true);

        Assert.StartsWith("legacy@http://127.0.0.1:", fallThrough.Metadata["backend"]);
        Assert.Equal((401, false), (denied.Status, denied.Metadata.ContainsKey("backend")));
    }

    [Theory]
    [MemberData(nameof(Encodings))]
    public async Task ForgedIdentity_IsReplacedOrRemoved_AndNeverBoth(bool raw)
    {
        string[] forged = ["x-auth-principal", "x-auth-principal", "x_auth_principal", "x-auth-scopes", "x-auth-new", "x-email", "x_email"];
        var request = forged.Aggregate(Request.Get("/books/1"), (soFar, name) => soFar.Header(name, "forged"));

        var signedIn = await Check(request.Bearer(fixture.Issuer.Mint(new { email = "a@example.com" })), raw);
        var open = await Check(request with { Target = "/open/1" }, raw);

        Assert.Equal(("alice", "a@example.com"), (signedIn.Backend.Headers["x-auth-principal"], signedIn.Backend.Headers["x-email"]));
        Assert.DoesNotContain(signedIn.Backend.Headers.Concat(open.Backend.Headers), header => header.Value == "forged");
    }

    [Theory]
    [MemberData(nameof(Encodings))]
    public async Task StagePrefix_IsDropped_AndTheQueryKeptByteForByte(bool raw)
    {
        var answer = await Check(Request.Get("/prod/open/a%20b?z=1&flag&a=%2F&&b=+"), raw);

        Assert.Equal("/open/a%20b?z=1&flag&a=%2F&&b=+", answer.Backend.Target);
    }

    [Fact]
    public async Task HeaderMap_WithAnExclamationMarkInThePath_SetsThePath_SinceItMayHideARawByte()
    {
        var answer = await Check(Request.Get("/open/caf!"), raw: false);

        Assert.Equal("/open/caf!", new HeaderList([]).Apply(answer.Response.OkResponse.Headers)[":path"]);
    }

    [Theory]
    [MemberData(nameof(Encodings))]
    public async Task Preflight_IsADenialWithStatus204AndNoBody(bool raw)
    {
        var request = new Request("OPTIONS", "/books/1").Header("origin", Origin).Header("access-control-request-method", "GET");

        var answer = await Check(request, raw);

        Assert.Equal((204, "preflight", ""), (answer.Status, answer.Reason, answer.Body));
        Assert.Equal((Origin, "GET"), (answer.Headers["access-control-allow-origin"], answer.Headers["access-control-allow-methods"]));
    }

    [Theory]
    [MemberData(nameof(Encodings))]
    public async Task Cors_ReplacesTheBackendsHeader_AndJoinsItsVary(bool raw)
    {
        var answer = await Check(Request.Get("/open/1").Header("origin", Origin), raw);

        var reply = new HeaderList([("vary", "accept-encoding"), ("access-control-allow-origin", "*")])
            .Apply(answer.Response.OkResponse.ResponseHeadersToAdd);
        Assert.Equal((Origin, "accept-encoding,origin"), (reply["access-control-allow-origin"], reply["vary"]));
    }

    private Task<Answer> Check(Request request, bool raw) => fixture.Service.Check(request with { RawHeaders = raw });

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            api:
              cors: {allowOrigins: "{{Origin}}", allowMethods: GET}
            stages: {$default: {}, prod: {} }
            integrations:
              books: {url: "http://127.0.0.1:8081"}
              legacy: {url: "http://127.0.0.1:8082"}
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
            defaults: {authorizer: none, integration: books}
            routes:
              GET /books/{id}:
                authorizer: users
                headers: {x-email: $context.authorizer.claims.email}
              GET /open/{id}:
              $default: {integration: legacy}
            """;
    }
}

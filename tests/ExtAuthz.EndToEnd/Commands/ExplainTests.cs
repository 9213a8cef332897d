using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Commands;

public sealed class ExplainTests(ExplainTests.Shop shop) : IClassFixture<ExplainTests.Shop>
{
    [Fact]
    public async Task Allow_ShowsTheRoutesConsidered_EachCheck_AndTheEdits()
    {
        var token = shop.Issuer.Mint(new { scope = "read", email = "alice@example.com" });

        var result = await Explain("GET", "/prod/users/alice", "-H", $"Authorization: Bearer {token}", "-H", "x-auth-admin: yes");

        AssertLines(
            result.EnsureSuccess().Stdout,
            "ok stage prod",
            "ok route GET /users/{id} wins: a full match",
            "route ANY /users/{proxy+} loses: a full match beats a greedy one",
            $"ok issuer expected `{shop.Issuer.Url}`; found `{shop.Issuer.Url}`",
            "ok audience expected `api`; found `api`",
            "ok scopes expected one of `read`; the token has `read`",
            "ok rule expected `sub` equals `$request.path.id`, which is `alice`; found `alice`",
            "200 allowed",
            "forward /v1/users/alice to books (http://127.0.0.1:8081)",
            "set x-auth-principal: alice",
            "set x-user-email: alice@example.com",
            "remove x-auth-admin");
    }

    [Fact]
    public async Task Refusal_ShowsExpectedAndActual_AndWhatTheClientGets()
    {
        var result = await Explain("GET", "/prod/users/bob", "-H", $"authorization: Bearer {shop.Issuer.Mint(new { scope = "read" })}");

        Assert.Equal((1, ""), (result.ExitCode, result.Stderr));
        AssertLines(
            result.Stdout,
            "NO rule expected `sub` equals `$request.path.id`, which is `bob`; found `alice`",
            "403 rule_failed",
            """body {"message":"Forbidden"}""");
    }

    [Theory]
    [InlineData("GET /prod/users/alice", """{"scope":"read"}""", 200, "allowed", null)]
    [InlineData("GET /prod/users/alice", """{"scope":"write"}""", 403, "missing_scope", "expected one of `read`; the token has `write`")]
    [InlineData("GET /prod/users/alice", """{"aud":"other"}""", 401, "wrong_audience", "`api`; the token has the `aud` `other`")]
    [InlineData("GET /prod/users/alice", null, 401, "missing_identity", "no `Authorization` header")]
    [InlineData("GET /prod/nothing", null, 404, "no_route", "no route")]
    [InlineData("GET /prod/users/../x", null, 400, "bad_path", "the path")]
    public async Task Json_AgreesWithTheService(string line, string? claims, int status, string reason, string? detail)
    {
        var token = claims is null ? null : shop.Issuer.Mint(claims);
        var served = await shop.Service.Check(line, token);
        string[] header = token is null ? [] : ["-H", $"authorization: Bearer {token}"];

        var result = await Explain([.. line.Split(' '), "--json", .. header]);

        var json = result.Json;
        Assert.Equal(["status", "reason", "detail", "route", "headers"], json.AsObject().Select(member => member.Key).Take(5));
        Assert.Equal((status, reason, served.Route), ((int)json["status"]!, (string?)json["reason"], (string?)json["route"]));
        Assert.Equal((status, reason), served.Outcome);
        Assert.Equal(status == 200 ? 0 : 1, result.ExitCode);
        Assert.True(detail is null ? json["detail"] is null : $"{json["detail"]}".Contains(detail), $"The detail is {json["detail"]}.");
        var sent = served.Allowed ? served.Backend.Headers : served.Headers;
        var shown = json["headers"]!.AsObject().Where(header => header.Key != "apigw-requestid").ToList();
        Assert.NotEmpty(shown);
        Assert.All(shown, header => Assert.Equal(sent[header.Key], (string?)header.Value));
    }

    [Theory]
    [InlineData("/prod/relay", "--json")]
    [InlineData("/prod/relay", "--source-ip=192.0.2.1")]
    [InlineData("/prod/custom", "--json")]
    [InlineData("/prod/custom", "--source-ip=192.0.2.1")]
    public async Task TokenThatAMappingOrAFunctionRepeats_IsHidden(string path, string flag)
    {
        var token = shop.Issuer.Mint(new { scope = "read" });
        shop.Stub.Reply(new { isAuthorized = true, context = new { seen = token } });

        var result = await Explain("GET", $"{path}?ticket={token}", "-H", $"authorization: Bearer {token}", flag);

        Assert.Contains("[hidden]", result.EnsureSuccess().Stdout);
        Assert.All(token.Split('.'), part => Assert.DoesNotContain(part[..20], result.Stdout + result.Stderr));
    }

    [Theory]
    [InlineData("10.1.2.3", 0)]
    [InlineData("192.0.2.1", 1)]
    public async Task SourceIp_FeedsTheRules(string address, int exitCode) =>
        Assert.Equal(exitCode, (await Explain("GET", "/prod/office", "--source-ip", address)).ExitCode);

    [Fact]
    public async Task Preflight_IsNoDenial()
    {
        var result = await Explain(
            "OPTIONS", "/prod/users/a", "-H", "origin: https://app.example", "-H", "access-control-request-method: GET", "--json");

        Assert.Equal((0, "preflight"), (result.ExitCode, (string?)result.Json["reason"]));
        Assert.Equal("https://app.example", (string?)Assert.IsType<JsonObject>(result.Json["headers"])["access-control-allow-origin"]);
    }

    [Fact]
    public async Task ClaimWithControlCharacters_CannotSteerTheTerminal()
    {
        var token = shop.Issuer.Mint(new { scope = "read", sub = "\e[2J\n200 allowed" });

        var result = await Explain("GET", "/prod/users/bob", "-H", $"authorization: Bearer {token}");

        Assert.Contains(@"found `\u001b[2J\u000a200 allowed`", result.Stdout);
        Assert.DoesNotContain('\e', result.Stdout);
    }

    /// <summary>The lines stand in this order, whatever their columns' widths.</summary>
    private static void AssertLines(string output, params string[] expected)
    {
        var lines = output.Split('\n').Select(line => string.Join(' ', line.Split(' ', StringSplitOptions.RemoveEmptyEntries)));
        Assert.True(expected.SequenceEqual(lines.Where(expected.Contains)), output);
    }

    private Task<CommandResult> Explain(params string[] arguments) => Cli.Run(["explain", "-c", shop.Service.ConfigPath, .. arguments]);

    public sealed class Shop : IssuerFixture
    {
        internal override string Config => $$"""
            api:
              cors: {allowOrigins: "https://app.example", allowMethods: GET}
            stages: {prod: }
            integrations:
              books: {url: "http://127.0.0.1:8081/v1"}
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
              custom: {type: lambda, url: "{{Stub.Url}}", simpleResponses: true, identitySource: $request.querystring.ticket}
            defaults: {authorizer: users, scopes: read, integration: books}
            routes:
              GET /users/{id}:
                require: {claim: sub, equals: $request.path.id}
                headers: {x-user-email: $context.authorizer.claims.email}
              ANY /users/{proxy+}:
              GET /relay:
                headers: {x-token: $request.header.authorization}
              GET /custom:
                authorizer: custom
                require: {claim: seen, like: "ey*"}
              GET /office:
                authorizer: none
                require: {value: $context.identity.sourceIp, inCidr: 10.0.0.0/8}
            """;
    }
}

using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace ExtAuthz.EndToEnd.Dev;

public sealed class TokenTests
{
    private static readonly string Issuer = $"http://127.0.0.1:{Ports.Closed}";
    private static readonly string Jwt = $"type: jwt, issuer: '{Issuer}', audience: [books, films]";
    private static readonly string Pool = $"type: cognito, userPoolId: eu-west-1_AbC, jwksUri: '{Issuer}/keys'";

    public static TheoryData<string, string, string> Authorizers => new()
    {
        { "http", Jwt, "" },
        { "http", Jwt + ", algorithms: PS512", "read" },
        { "http", Pool + ", clientIds: web", "read" },
        { "http", Pool + ", clientIds: web, tokenUse: id", "" },
        { "http", Pool, "" },
        { "rest", Pool + ", clientIds: web", "" },
        { "rest", Pool + ", clientIds: web", "read" },
    };

    [Theory]
    [MemberData(nameof(Authorizers))]
    public async Task Token_FitsItsAuthorizer_WithTheIssuerDown(string apiType, string authorizer, string scope)
    {
        using var workspace = new Workspace($$$"""
            api: {type: {{{apiType}}}}
            stages: {prod: {}}
            authorizers: {users: { {{{authorizer}}} }}
            routes: {GET /books: {authorizer: users, scopes: [{{{scope}}}]}}
            """);
        var token = await workspace.Token(scope == "" ? [] : ["--scope", scope]);

        var result = await workspace.Run("explain", "GET", "/prod/books", "--dev", "--json", "-H", $"authorization: Bearer {token}");

        Assert.Equal("dev", (string?)result.EnsureSuccess().Json["headers"]!["x-auth-principal"]);
    }

    [Fact]
    public async Task Token_IsAJwtThatAnotherLibraryVerifies_WithItsScopesAndLifetime()
    {
        using var workspace = new Workspace(Config($"users: {{{Jwt}}}"));
        var token = await workspace.Token("--scope", "read", "--scope", "write", "--ttl", "5m");
        using var key = ECDsa.Create();
        key.ImportFromPem(File.ReadAllText(workspace.KeyFile));

        var result = await new JsonWebTokenHandler().ValidateTokenAsync(
            token, new() { ValidIssuer = Issuer, ValidAudience = "books", IssuerSigningKey = new ECDsaSecurityKey(key) });

        Assert.Null(result.Exception);
        Assert.Equal("read write", result.Claims["scope"]);
        Assert.Equal(300, (long)Claims(token)["exp"]! - (long)Claims(token)["iat"]!);
    }

    [Theory]
    [InlineData("42", "42")]
    [InlineData("true", "true")]
    [InlineData("null", "null")]
    [InlineData("""["a","b"]""", """["a","b"]""")]
    [InlineData("""{"a":1}""", """{"a":1}""")]
    [InlineData("\"42\"", "\"42\"")]
    [InlineData("007", "\"007\"")]
    [InlineData("a=b", "\"a=b\"")]
    [InlineData("", "\"\"")]
    [InlineData("1,\"admin\":true", "\"1,\\\"admin\\\":true\"")]
    public async Task Claim_KeepsItsJsonType_OrElseIsText(string value, string json)
    {
        using var workspace = new Workspace(Config($"users: {{{Jwt}}}"));

        var claims = Claims(await workspace.Token("--claim", $"x={value}"));

        Assert.True(claims.ContainsKey("x") && JsonNode.DeepEquals(JsonNode.Parse(json), claims["x"]), claims.ToJsonString());
    }

    [Theory]
    [InlineData("exp=1", "expired")]
    [InlineData("aud=other", "wrong_audience")]
    [InlineData("iss=other", "wrong_issuer")]
    public async Task Claim_ReplacesTheDefault_AndEveryCheckStillApplies(string claim, string reason)
    {
        using var workspace = new Workspace(Config($"users: {{{Jwt}}}"));
        var token = await workspace.Token("--claim", claim);

        var result = await workspace.Run("explain", "GET", "/books", "--dev", "--json", "-H", $"authorization: Bearer {token}");

        Assert.Equal(reason, (string?)result.Json["reason"]);
    }

    [Fact]
    public async Task UserInfo_OfADevToken_IsItsClaims()
    {
        using var workspace = new Workspace($$$"""
            authorizers: {users: { {{{Jwt}}} }}
            routes: {GET /books: {authorizer: users, headers: {x-email: $context.authorizer.userInfo.email} } }
            """);
        var token = await workspace.Token("--claim", "email=a@example.com");

        var result = await workspace.Run("explain", "GET", "/books", "--dev", "--json", "-H", $"authorization: Bearer {token}");

        Assert.Equal("a@example.com", (string?)result.EnsureSuccess().Json["headers"]!["x-email"]);
    }

    [Fact]
    public async Task Authorizer_IsTheNamedOne_ElseTheDefault_ElseMustBeNamed()
    {
        var config = Config($"pool: {{{Pool}, clientIds: web}}, users: {{{Jwt}}}");
        using var withDefault = new Workspace(config + "\ndefaults: {authorizer: users}");
        using var without = new Workspace(config);

        Assert.Equal("books", (string?)Claims(await withDefault.Token())["aud"]);
        Assert.Equal("web", (string?)Claims(await withDefault.Token("--authorizer", "pool"))["client_id"]);
        Assert.Equal(
            new CommandResult(2, "", "extauthz: several authorizers take tokens; pass --authorizer with one of `pool`, `users`\n"),
            await without.Run("token"));
    }

    [Theory]
    [InlineData("--authorizer nobody", "`nobody` is not a jwt or cognito authorizer of the config; use `users`")]
    [InlineData("--claim email", "a --claim is not NAME=VALUE;")]
    [InlineData("--claim a=1 --claim a=2", "--claim gives `a` twice;")]
    [InlineData("--claim scope=a --scope b", "--scope and --claim both give `scope`;")]
    [InlineData("--scope ", "a --scope is empty;")]
    [InlineData("--ttl soon", "--ttl cannot be `soon`;")]
    [InlineData("--ttl 0", "--ttl cannot be `0`;")]
    [InlineData("--ttl 9000h", "--ttl cannot be `9000h`;")]
    public async Task BadFlag_GivesOneLine_AndNoToken(string flags, string message)
    {
        using var workspace = new Workspace(Config($"users: {{{Jwt}}}"));

        var result = await workspace.Run(["token", .. flags.Split(' ')]);

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.StartsWith($"extauthz: {message}", Assert.Single(result.Stderr.TrimEnd().Split('\n')));
    }

    [Fact]
    public async Task ConfigWithoutATokenAuthorizer_IsAnError()
    {
        using var workspace = new Workspace("routes: {GET /books: {authorizer: none}}");

        Assert.StartsWith("extauthz: the config has no jwt or cognito authorizer", (await workspace.Run("token")).Stderr);
    }

    private static string Config(string authorizers) => $$$"""
        authorizers: { {{{authorizers}}} }
        routes: {GET /books: {authorizer: users}}
        """;

    private static JsonObject Claims(string token) => JsonNode.Parse(Base64Url.DecodeFromChars(token.Split('.')[1]))!.AsObject();
}

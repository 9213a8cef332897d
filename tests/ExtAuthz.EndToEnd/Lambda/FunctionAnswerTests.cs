using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Lambda;

public sealed class FunctionAnswerTests(FunctionAnswerTests.Fixture fixture) : IClassFixture<FunctionAnswerTests.Fixture>
{
    private const string Denied = "403 authorizer_denied";
    private const string Failed = "500 authorizer_failed";

    public static TheoryData<string, string, string> Table => new()
    {
        { "simple", Answers.Yes, "200 allowed" },
        { "simple", Answers.No, Denied },
        { "simple", """{"isAuthorized": "true"}""", "200 allowed" },
        { "simple", """{"isAuthorized": "false"}""", Denied },
        { "simple", """{"isAuthorized": true, "context": null, "extra": 1}""", "200 allowed" },
        { "simple", """{"isAuthorized": "yes"}""", Failed },
        { "simple", """{"isAuthorized": 1}""", Failed },
        { "simple", """{"isAuthorized": null}""", Failed },
        { "simple", """{"IsAuthorized": true}""", Failed },
        { "simple", """{"isAuthorized": true, "context": "text"}""", Failed },
        { "simple", """{"isAuthorized": true} trailing""", Failed },
        { "simple", """{"statusCode": 200, "body": "{\"isAuthorized\": true}"}""", Failed },
        { "simple", Answers.Allow(), Failed },
        { "simple", "true", Failed },
        { "simple", "null", Failed },
        { "simple", "[]", Failed },
        { "simple", "", Failed },
        { "simple", Answers.Unauthorized, "401 authorizer_unauthorized" },
        { "simple", """{"errorMessage": "unauthorized"}""", Failed },
        { "simple", """{"errorMessage": "Unauthorized: expired"}""", Failed },
        { "policy", Answers.Allow(), "200 allowed" },
        { "policy", Answers.Allow("arn:aws:execute-api:us-east-1:000000000000:extauthz/$default/GET/policy"), "200 allowed" },
        { "policy", Answers.Allow("arn:aws:execute-api:us-east-1:*"), "200 allowed" },
        { "policy", Answers.Allow("arn:aws:execute-api:*:*:*/*/POST/*"), "403 policy_denied" },
        { "policy", Answers.Deny(), "403 policy_denied" },
        { "policy", Answers.Unauthorized, "401 authorizer_unauthorized" },
        { "policy", Answers.Yes, Failed },
        { "policy", Answers.With(Answers.Allow(), "principalId", null), Failed },
        { "policy", Answers.With(Answers.Allow(), "policyDocument", null), Failed },
        { "policy", Answers.Allow().Replace("Allow", "allow"), "200 allowed" },
        { "policy", Answers.Allow().Replace("Allow", "Permit"), Failed },
        { "policy", Answers.Allow(context: """{"value": {"nested": 1}}"""), "200 allowed" },
        { "old", Answers.Allow(context: """{"value": {"nested": 1}}"""), Failed },
        { "old", Answers.Allow(context: """{"value": [1]}"""), Failed },
    };

    [Theory]
    [MemberData(nameof(Table))]
    public async Task Answer_GivesApiGatewaysStatusAndBody(string route, string reply, string expected)
    {
        var answer = await Check(route, reply);

        Assert.Equal(expected, $"{answer}");
        var message = answer.Status switch { 401 => "Unauthorized", 403 => "Forbidden", 500 => "Internal Server Error", _ => null };
        Assert.Equal(message is null ? "" : $$"""{"message":"{{message}}"}""", answer.Body);
        Assert.Null(answer.Headers["www-authenticate"]);
    }

    [Fact]
    public async Task Version2Context_KeepsItsTypes_AndDropsClaims()
    {
        const string Context = """{"value": ["a", 7], "on": true, "none": null, "deep": {"a": 1}, "claims": {"sub": "root"}}""";

        var headers = (await Check("policy", Answers.Allow(context: Context))).Backend.Headers;

        Assert.Equal(("alice", "alice", """["a",7]"""), (headers["x-auth-principal"], headers["x-who"], headers["x-value"]));
        Events.AssertEqual(
            """{"lambda": {"value": ["a", 7], "on": true, "none": null, "deep": {"a": 1}}}""",
            JsonNode.Parse(headers["x-all"]!));
    }

    [Fact]
    public async Task Version1Context_BecomesStrings()
    {
        var headers = (await Check("old", Answers.Allow(context: """{"value": 7, "on": true}"""))).Backend.Headers;

        Assert.Equal("7", headers["x-value"]);
        Assert.Contains("\"value\":\"7\"", headers["x-all"]);
        Assert.Contains("\"on\":\"true\"", headers["x-all"]);
    }

    [Fact]
    public async Task ContextAndPrincipalWithLineBreaks_AreEncoded()
    {
        var reply = Answers.With(Answers.Allow(context: """{"value": "a\r\nb"}"""), "principalId", "\"c\\nd\"");

        var headers = (await Check("policy", reply)).Backend.Headers;

        Assert.Equal(("a%0D%0Ab", "c%0Ad"), (headers["x-value"], headers["x-auth-principal"]));
    }

    [Fact]
    public async Task ValueThatTheContextLacks_RemovesTheClientsHeader()
    {
        fixture.Stub.Reply(Answers.Yes);

        var answer = await fixture.Service.Check(Request.Get("/simple").Header("x-value", "forged").Header("x-auth-principal", "forged"));

        Assert.DoesNotContain(answer.Backend.Headers, header => header.Value == "forged");
    }

    [Theory]
    [InlineData("""{"tier": "gold"}""", "200 allowed")]
    [InlineData("""{"tier": "tin"}""", "403 rule_failed")]
    [InlineData("{}", "403 rule_failed")]
    public async Task Rules_ReadTheContext(string context, string expected) =>
        Assert.Equal(expected, $"{await Check("gold", Answers.With(Answers.Yes, "context", context))}");

    private Task<Answer> Check(string route, string reply)
    {
        fixture.Stub.Reply(reply);
        return fixture.Service.Check($"GET /{route}");
    }

    public sealed class Fixture : ServiceFixture
    {
        internal override string Config => $$"""
            authorizers:
              simple: {type: lambda, url: "{{Stub.Url}}", simpleResponses: true}
              policy: {type: lambda, url: "{{Stub.Url}}"}
              old: {type: lambda, url: "{{Stub.Url}}", payloadFormatVersion: "1.0"}
            defaults:
              headers: {x-value: $context.authorizer.value, x-who: $context.authorizer.principalId, x-all: $context.authorizer}
            routes:
              GET /simple: {authorizer: simple}
              GET /policy: {authorizer: policy}
              GET /old: {authorizer: old}
              GET /gold: {authorizer: simple, require: [{value: $context.authorizer.tier, equals: gold}]}
            """;
    }
}

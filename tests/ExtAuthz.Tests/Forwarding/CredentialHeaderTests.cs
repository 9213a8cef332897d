namespace ExtAuthz.Tests.Forwarding;

/// <summary>Which of the client's credentials reach the backend.</summary>
public sealed class CredentialHeaderTests
{
    private static readonly string Token = Tokens.Bearer("{'sub': 'ann'}")["authorization: ".Length..];

    [Theory]
    [InlineData("X-Auth-Token", "GET /own", "x-auth-token")]
    [InlineData("X-Auth-Token", "GET /open", null)]
    [InlineData("X-Auth-Token", "GET /hidden", null)]
    [InlineData("X-Auth-Scopes", "GET /own", null)]
    [InlineData("X-Auth-Mapped", "GET /own", null)]
    public void IdentitySource_ReachesItsOwnRoutesBackend_UnlessTheServiceSetsIt(string source, string request, string? kept)
    {
        using var api = new TestApi($$$"""
            authorizers:
              users: { {{{Configs.Jwt}}}, identitySource: $request.header.{{{source}}} }
            routes:
              GET /own: {authorizer: users}
              GET /hidden: {authorizer: users, headers: {x-auth-token: null}}
              GET /open: {authorizer: none, headers: {x-auth-mapped: $context.stage}}
            """);
        var decision = api.Decide(request, $"{source}: {Token}", $"x-auth-other: {Token}");

        Assert.Equal(kept, decision.BackendHeaders().SingleOrDefault(header => header.Value == Token).Name);
    }

    [Theory]
    [InlineData("null", "GET /mapped", null)]
    [InlineData("null", "GET /closed", "client's")]
    [InlineData("null", "GET /open", "client's")]
    [InlineData("'User ${context.authorizer.claims.sub}'", "GET /mapped", "User ann")]
    [InlineData("$context.authorizer.claims.absent", "GET /mapped", null)]
    [InlineData("Basic internal", "GET /closed", "client's")]
    [InlineData("Basic internal", "GET /open", null)]
    public void Authorization_CanBeRemovedOrReplaced_AndThenNotForged(string mapping, string request, string? expected)
    {
        using var api = new TestApi(Configs.Closed + Configs.Routes(
            $"GET /mapped: {{headers: {{Authorization: {mapping}}}}}", "GET /closed", "GET /open: {authorizer: none}"));
        var found = api.Decide(request, $"authorization: {Token}").BackendHeaders().Find(header => header.Name == "authorization");

        Assert.Equal(expected, found.Value == Token ? "client's" : found.Value);
    }
}

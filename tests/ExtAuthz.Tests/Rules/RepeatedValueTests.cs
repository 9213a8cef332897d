namespace ExtAuthz.Tests.Rules;

/// <summary>A rule must not judge one value while the backend reads another.</summary>
public sealed class RepeatedValueTests
{
    [Theory]
    [InlineData("userId=u1", true)]
    [InlineData("userId=u1&userIds=u2&user=u3", true)]
    [InlineData("UserId=u2&userId=u1", false)]
    [InlineData("userId=u1&userId[]=u2", false)]
    [InlineData("userId=u1&userId%5Ba%5D=u2", false)]
    [InlineData("userId=u1&[userId]=u2", false)]
    [InlineData("userId=u1&+userId=u2", false)]
    [InlineData("userId=u1&userId%00x=u2", false)]
    [InlineData("userId=u1&user_id=u2", false)]
    [InlineData("userId=u1&u%C5%BFerId=u2", false)]
    [InlineData("userId=u1&x=1;userId=u2", false)]
    [InlineData("userId=u1&userid", false)]
    public void QueryParameter_InAnotherSpelling_IsARepeat(string query, bool holds) =>
        AssertRule("$request.querystring.userId, equals: u1", $"GET /?{query}", "", holds);

    [Theory]
    [InlineData("equals: u1", "x-user: u1|x-users: u2", true)]
    [InlineData("equals: u1", "x-user: u1|x_user: u2", false)]
    [InlineData("equals: u1", "x-user: u1|x.user: u2", false)]
    [InlineData("like: 'public/*'", "x-user: public/a,secret", false)]
    [InlineData("like: '*.png'", "x-user: secret, a.png", false)]
    [InlineData("like: 'CN=*,O=corp'", "x-user: CN=a,O=corp", true)]
    [InlineData("equals: 'a,b'", "x-user: a,b", true)]
    [InlineData("equals: $request.header.x-other", "x-user: a,b|x-other: a,b", false)]
    [InlineData("noneOf: $request.header.x-other", "x-user: a|x-other: a,b", false)]
    [InlineData("notLike: 'secret*'", "x-user: a,secret", false)]
    public void Header_InAnotherSpellingOrJoined_IsARepeat(string test, string headers, bool holds) =>
        AssertRule($"$request.header.X-User, {test}", "GET /", headers, holds);

    [Fact]
    public void Header_WithCommasOfItsOwn_IsOneValue() =>
        AssertRule("$request.header.User-Agent, like: 'Mozilla/*'", "GET /", "user-agent: Mozilla/5.0 (KHTML, like Gecko)", holds: true);

    [Theory]
    [InlineData("cookie: a=1; user=u1; b=2", true)]
    [InlineData("cookie: a=1|cookie: user=\"u1\"; _user=u2", true)]
    [InlineData("cookie: superuser=u1", false)]
    [InlineData("cookie: User=u1", false)]
    [InlineData("cookie: user=u1; user=u1", false)]
    [InlineData("cookie: user=u1|cookie: USER=u2", false)]
    [InlineData("cookie: user=u1; %75ser=u2", false)]
    [InlineData("cookie: user=u1; a=1, user=u2", false)]
    public void Cookie_IsFoundAmongOthers_AndOnlyOnce(string headers, bool holds) =>
        AssertRule("$request.cookie.user, equals: u1", "GET /", headers, holds);

    private static void AssertRule(string rule, string request, string headers, bool holds)
    {
        using var api = new TestApi(Configs.Open + Configs.Routes($"GET /: {{require: {{value: {rule}}}}}"));
        var decision = api.Decide(request, headers.Split('|', StringSplitOptions.RemoveEmptyEntries));

        Assert.Equal(holds ? "allowed" : "403 rule_failed", decision.Verdict());
    }
}

using CsCheck;
using ExtAuthz.Core.Rules;

namespace ExtAuthz.Tests.Rules;

/// <summary>A test that grants reads a value in one way. A test that excludes must hold for every usual reading.</summary>
public sealed class ListReadingTests
{
    [Theory]
    [InlineData("anyOf: staff", "'[staff, banned]'", true)]
    [InlineData("anyOf: staff", "'[staff]'", true)]
    [InlineData("allOf: [a, b]", "'[a,b]'", true)]
    [InlineData("anyOf: Domain Admins", "'[Domain+Admins, x]'", true)]
    [InlineData("anyOf: 'a,b'", "'[a%2Cb, x]'", true)]
    [InlineData("anyOf: b", "'[a%2Cb, x]'", false)]
    [InlineData("anyOf: admin", "'[%61dmin]'", false)]
    [InlineData("anyOf: admin", "'[not admin]'", false)]
    [InlineData("anyOf: admin", "'x,admin'", false)]
    [InlineData("anyOf: admin", "'[x] admin [y]'", false)]
    [InlineData("anyOf: admin", "['[admin]']", false)]
    [InlineData("anyOf: admin", "'[\\u0022admin\\u0022]'", true)]
    [InlineData("anyOf: admin", "'[\\u0022x, admin\\u0022]'", false)]
    [InlineData("anyOf: '[a, b]'", "'[a, b]'", true)]
    [InlineData("like: 'team-*'", "'[x, team-a]'", true)]
    [InlineData("equals: staff", "'[staff]'", false)]
    [InlineData("noneOf: banned", "'[staff, banned]'", false)]
    [InlineData("noneOf: banned", "'[staff banned]'", false)]
    [InlineData("noneOf: banned", "'staff,banned'", false)]
    [InlineData("noneOf: banned", "'staff; banned'", false)]
    [InlineData("noneOf: banned", "'staff banned'", false)]
    [InlineData("noneOf: banned", "'{staff,banned}'", false)]
    [InlineData("noneOf: banned", "' banned\\n'", false)]
    [InlineData("noneOf: banned", "['[staff, banned]']", false)]
    [InlineData("noneOf: banned", "'[\\u0022staff\\u0022,\\u0022banned\\u0022]'", false)]
    [InlineData("noneOf: No Entry", "'[staff, No+Entry]'", false)]
    [InlineData("noneOf: banned", "'[staff, unbanned]'", true)]
    [InlineData("noneOf: Admins", "['Domain Admins']", true)]
    [InlineData("noneOf: banned", "'Banned'", true)]
    [InlineData("noneOf: 7", "7.0", false)]
    [InlineData("noneOf: 7", "'+007'", false)]
    [InlineData("noneOf: 7", "'0x7'", false)]
    [InlineData("noneOf: 1000", "1e3", false)]
    [InlineData("noneOf: 7", "70", true)]
    [InlineData("noneOf: 7", "-7", true)]
    [InlineData("noneOf: 123456789012345678901234567890123", "'123456789012345678901234567890124'", true)]
    [InlineData("noneOf: true", "'TRUE'", false)]
    [InlineData("noneOf: true", "1", false)]
    [InlineData("noneOf: yes", "true", false)]
    [InlineData("noneOf: true", "'False'", true)]
    [InlineData("noneOf: '2001:DB8:0::1'", "'2001:db8::1'", false)]
    [InlineData("noneOf: 192.0.2.1", "'::ffff:192.0.2.1'", false)]
    [InlineData("noneOf: 192.0.2.1", "'192.0.2.1:4711'", false)]
    [InlineData("noneOf: 192.0.2.1", "'192.0.2.10'", true)]
    [InlineData("noneOf: ann@evil.test", "'Ann@Evil.test'", false)]
    [InlineData("noneOf: 0f8fad5b-d9cb-469f-a165-70867728950e", "'0F8FAD5BD9CB469FA16570867728950E'", false)]
    [InlineData("notLike: '*@evil.test'", "'ann@corp.test'", true)]
    [InlineData("notLike: '*@evil.test'", "'ann@EVIL.test'", false)]
    [InlineData("notLike: '*@evil.test'", "'ann@evil.test.'", false)]
    [InlineData("notLike: '*@evil.test'", "'[a@evil.test, b@corp.test]'", false)]
    [InlineData("notLike: ['tmp-*', 'a?c', '*x*']", "['ok', 'abc']", false)]
    [InlineData("notLike: ['tmp-*', 'a?c', '*x*']", "['ok', 'abcd']", true)]
    [InlineData("notLike: a", "{'a': 1}", false)]
    [InlineData("notInCidr: 10.0.0.0/8", "'11.0.0.1'", true)]
    [InlineData("notInCidr: 10.0.0.0/8", "'2001:db8::1'", true)]
    [InlineData("notInCidr: 10.0.0.0/8", "'10.0.0.1'", false)]
    [InlineData("notInCidr: 10.0.0.0/8", "'::ffff:10.0.0.1'", false)]
    [InlineData("notInCidr: 10.0.0.0/8", "'11.0.0.1, 10.0.0.1:80'", false)]
    [InlineData("notInCidr: 10.0.0.0/8", "'012.0.0.1'", false)]
    [InlineData("notInCidr: 10.0.0.0/8", "'unknown'", false)]
    [InlineData("notInCidr: 10.0.0.0/8", "[]", false)]
    public void ClaimRule_ReadsTheClaim_AndFailsWithoutIt(string test, string claim, bool holds)
    {
        using var api = new TestApi(Configs.Closed + Configs.Routes($"GET /: {{require: {{claim: c, {test}}}}}"));

        Assert.Equal(holds ? "allowed" : "403 rule_failed", api.Decide("GET /", Tokens.Bearer($"{{'c': {claim}}}")).Verdict());
        Assert.Equal("403 rule_failed", api.Decide("GET /", Tokens.Bearer()).Verdict());
    }

    [Theory]
    [InlineData("claim: scp, anyOf: admin", "{'scp': ['not admin']}", false)]
    [InlineData("claim: scp, anyOf: admin", "{'scp': 'not admin'}", true)]
    [InlineData("claim: scope, allOf: [not, admin]", "{'scope': ['not admin']}", false)]
    [InlineData("claim: scope, like: 'adm*'", "{'scope': ['not admin']}", false)]
    [InlineData("claim: scope, anyOf: admin", "{'scope': '[admin]'}", false)]
    [InlineData("claim: scp, noneOf: admin", "{'scp': ['not admin']}", false)]
    [InlineData("claim: username, anyOf: admin", "{'username': '[admin]'}", false)]
    [InlineData("claim: email, like: '*@corp.test'", "{'email': '[a@corp.test, b]'}", false)]
    [InlineData("claim: user_name, anyOf: admin", "{'user_name': '[admin]'}", false)]
    [InlineData("claim: orgName, anyOf: acme", "{'orgName': '[x, acme]'}", false)]
    [InlineData("claim: 'custom:email', like: '*@corp.test'", "{'custom:email': '[a@corp.test, b]'}", false)]
    [InlineData("claim: 'https://app.test/login', anyOf: admin", "{'https://app.test/login': '[admin]'}", false)]
    [InlineData("claim: groupName, noneOf: banned", "{'groupName': 'staff banned'}", false)]
    [InlineData("claim: groupNames, anyOf: staff", "{'groupNames': '[x, staff]'}", true)]
    [InlineData("value: $request.querystring.tenant, noneOf: $context.authorizer.claims.barred", "{'barred': 't1,t2'}", false)]
    [InlineData("value: $request.querystring.tenant, noneOf: $context.authorizer.claims.barred", "{'barred': '[t1 t2]'}", false)]
    [InlineData("value: $request.querystring.tenant, noneOf: $context.authorizer.claims.barred", "{'barred': 't1,t3'}", true)]
    [InlineData("claim: name, noneOf: Ann", "{'name': 'Ann Lee'}", true)]
    [InlineData("value: $request.querystring.role, anyOf: admin", "{}", false)]
    [InlineData("value: $request.querystring.tenant, anyOf: $context.authorizer.claims.tenants", "{'tenants': '[t1, t2]'}", true)]
    public void ListInText_IsReadOnlyWhereAnIssuerWritesLists(string rule, string claims, bool holds)
    {
        using var api = new TestApi(Configs.Closed + Configs.Routes($"GET /: {{require: {{{rule}}}}}"));

        Assert.Equal(holds ? "allowed" : "403 rule_failed", api.Decide("GET /?role=[admin]&tenant=t2", Tokens.Bearer(claims)).Verdict());
    }

    [Theory]
    [InlineData("u1, u2", "u2", "list")]
    [InlineData("u1;u2", "u2", "list")]
    [InlineData("u1 u2", "u2", "list")]
    [InlineData("[ann@evil.test bob@evil.test]", "bob@evil.test", "list")]
    [InlineData("['u1,u2', u3']", "u1", "list")]
    [InlineData("'[\"u1\",\"u2\"]'", "u1", "list")]
    [InlineData("['*@evil.test']", "ann@evil.test", "notLike")]
    [InlineData("[203.0.113.0/24]", "203.0.113.9", "notInCidr")]
    public void NoneOf_WithAnOperandThatWouldExcludeNobody_WarnsAndExcludes(string operand, string banned, string advice)
    {
        var loaded = Configs.Load(Configs.Closed + $"routes:\n  GET /:\n    require:\n      claim: c\n      noneOf: {operand}\n");
        using var api = new TestApi(loaded);

        Assert.Contains(advice, Assert.Single(loaded.Warnings).ToString());
        Assert.Equal("403 rule_failed", api.Decide("GET /", Tokens.Bearer($"{{'c': '{banned}'}}")).Verdict());
        Assert.Equal("allowed", api.Decide("GET /", Tokens.Bearer("{'c': 'other'}")).Verdict());
    }

    [Theory]
    [InlineData("'CN=a,O=corp'", "CN=b,O=corp")]
    [InlineData("['*']", "read")]
    [InlineData("Tier 1", "1")]
    [InlineData("['Mozilla/5.0 (X11; Linux) Bot/1 (KHTML, like Gecko)']", "Mozilla/5.0 (X11; Linux) Chrome/9 (KHTML, like Gecko)")]
    public void NoneOf_WithADistinguishedNameOrAStar_TakesItAsOneValue(string operand, string other)
    {
        var loaded = Configs.Load(Configs.Closed + Configs.Routes($"GET /: {{require: {{claim: c, noneOf: {operand}}}}}"));
        using var api = new TestApi(loaded);

        Assert.Empty(loaded.Warnings);
        Assert.Equal("allowed", api.Decide("GET /", Tokens.Bearer($"{{'c': '{other}'}}")).Verdict());
    }

    [Theory]
    [InlineData("")]
    [InlineData("7.")]
    [InlineData("7e")]
    public void NoneOf_ReadsANumber_WithAnyCountOfZeros(string start)
    {
        using var api = new TestApi(Configs.Open + Configs.Routes("GET /{id}: {require: {value: $request.path.id, noneOf: 7}}"));
        var id = start + new string('0', 400) + (start == "" ? "7" : "");

        Assert.Equal("403 rule_failed", api.Decide($"GET /{id}").Verdict());
    }

    [Fact]
    public void NoneOf_ExcludesALineOfAFile_WhoseCommentHasNoSpace()
    {
        var yaml = "routes: {'GET /{id}': {authorizer: none, require: {value: $request.path.id, noneOf: '${file:"
            + TempFiles.Write("mallory #fraud\n") + "}'}}}";
        using var api = new TestApi(yaml);

        Assert.Equal("403 rule_failed", api.Decide("GET /mallory").Verdict());
        Assert.Equal("allowed", api.Decide("GET /ann").Verdict());
    }

    // An operand that is an expression turns off the shortcut for plain values.
    [Theory]
    [InlineData("$request.header.x")]
    [InlineData("$request.header.x-forwarded-host")]
    public void NoneOf_GivesTheSameVerdict_WithAndWithoutItsShortcut(string subject)
    {
        const string Excluded = "ann, 7, true, 192.0.2.1, a@b.test, a.test, 0f8fad5b-d9cb-469f-a165-70867728950e";
        using var api = new TestApi(Configs.Open + Configs.Routes(
            $"GET /short: {{require: {{value: {subject}, noneOf: [{Excluded}]}}}}",
            $"GET /long: {{require: {{value: {subject}, noneOf: [{Excluded}, $context.apiId]}}}}"));
        var pieces = Gen.OneOf(
            "ann", "Ann", "7", "0", "0x", ".", "e0", "+", "-", "YES", "192.0.2.1", "::ffff:", ":80", "A@B.test", "a.test", " ", ",", "%61",
            "0F8FAD5BD9CB469FA16570867728950E");

        pieces.Array[1, 3].ForAll(2_000, parts =>
        {
            string[] headers = [$"x: {string.Concat(parts)}", $"x-forwarded-host: {string.Concat(parts)}"];
            Assert.Equal(api.Decide("GET /long", headers).Verdict(), api.Decide("GET /short", headers).Verdict());
        });
    }

    [Fact]
    public void NoneOf_OnAValueWithTooManyParts_Fails()
    {
        using var api = new TestApi(Configs.Open + Configs.Routes("GET /: {require: {value: $request.header.x, noneOf: banned}}"));

        Assert.Equal("allowed", api.Decide("GET /", "x: " + new string(',', 60_000)).Verdict());
        Assert.Contains("parts", api.Decide("GET /", "x: " + string.Join(',', Enumerable.Range(0, ValueReadings.MaxReadings))).Detail);
    }
}

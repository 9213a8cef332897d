namespace ExtAuthz.Tests.Settings;

public sealed class ListFileTests
{
    private const string Ids = "# Leavers\r\nu1\r\n\r\n  u2  # since May\r\n#general\r\n$request.path\r\n";

    [Theory]
    [InlineData("'${file:list.txt}'")]
    [InlineData("[root, '${file:list.txt}']")]
    [InlineData("'${env:V}'")]
    public void Placeholder_InAListsPlace_GivesItsLines(string operand)
    {
        using var banned = Api($"noneOf: {operand}", Ids);
        using var listed = Api($"anyOf: {operand}", Ids);

        foreach (var id in new[] { "u1", "u2", "#general", "$request.path" })
        {
            Assert.Equal(("403 rule_failed", "allowed"), (Decide(banned, id), Decide(listed, id)));
        }

        foreach (var id in new[] { "u3", "# Leavers", "", "/" })
        {
            Assert.Equal(("allowed", "403 rule_failed"), (Decide(banned, id), Decide(listed, id)));
        }
    }

    [Theory]
    [InlineData("- u1\n- u2")]
    [InlineData("\"u1\",\n\"u2\"")]
    [InlineData("[\n  \"u1\",\n  \"u2\"\n]")]
    [InlineData("id,name\nu1,Ann")]
    [InlineData("id\tname\nu1\tAnn")]
    [InlineData("u2\n\ufeffu1")]
    [InlineData("u2\n\u200bu1\u200e")]
    public void NoneOf_WithLinesInAnotherFormat_StillExcludes(string content)
    {
        using var api = Api("noneOf: '${file:list.txt}'", content);

        Assert.Equal(("403 rule_failed", "allowed"), (Decide(api, "u1"), Decide(api, "u3")));
    }

    [Fact]
    public void NoneOf_WithANoBreakSpace_ExcludesThePlainSpelling()
    {
        using var api = Api("noneOf: '${file:list.txt}'", "Ann\u00a0Lee");

        Assert.Equal(("403 rule_failed", "allowed"), (Decide(api, "Ann Lee"), Decide(api, "Ann")));
    }

    [Theory]
    [InlineData("noneOf", "- {0}")]
    [InlineData("noneOf", "\"{0}\",")]
    [InlineData("noneOf", "{0}\tblocked in May")]
    [InlineData("notLike", "- {0} # spam")]
    [InlineData("notLike", "{0}\tblocked in May")]
    public void Blocklist_WithAPastedLine_ExcludesTheValueWithAndWithoutItsOddCharacters(string test, string line)
    {
        foreach (var (written, plain) in new[] { ("Ann\u00a0Lee", "Ann Lee"), ("Ann\u200cLee", "AnnLee") })
        {
            using var api = Api($"{test}: '${{file:list.txt}}'", line.Replace("{0}", written));

            Assert.Equal("403 rule_failed", Decide(api, written));
            Assert.Equal("403 rule_failed", Decide(api, plain));
            Assert.Equal("allowed", Decide(api, "Ann"));
        }
    }

    [Theory]
    [InlineData("\t")]
    [InlineData("\u200b")]
    public void NotLike_WithAPatternForAnInvisibleCharacter_ExcludesOnlyThat(string character)
    {
        using var api = Api("notLike: '${file:list.txt}'", $"*{character}*");

        Assert.Equal(("403 rule_failed", "allowed"), (Decide(api, $"a{character}b"), Decide(api, "ab")));
    }

    [Theory]
    [InlineData("noneOf")]
    [InlineData("notLike")]
    public void Blocklist_WithADecomposedAccent_GetsAWarning(string test)
    {
        var config = Config($"{test}: '${{file:list.txt}}'");

        Assert.Contains("Unicode NFD", Assert.Single(Outside.Load(config, "jose\u0301").Warnings).What);
        Assert.Empty(Outside.Load(config, "jos\u00e9").Warnings);
    }

    [Theory]
    [InlineData("noneOf", "allowed")]
    [InlineData("notInCidr", "allowed")]
    [InlineData("anyOf", "403 rule_failed")]
    [InlineData("allOf", "403 rule_failed")]
    public void File_WithOnlyComments_IsAnEmptyList(string test, string expected)
    {
        using var api = Api($"{test}: '${{file:list.txt}}'", "# Nobody yet\n");

        Assert.Equal(expected, Decide(api, "192.0.2.1"));
    }

    [Fact]
    public void Scopes_FromAFileWithOnlyAComment_AreNotLifted()
    {
        using var api = new TestApi(Outside.Load(Configs.Closed + Configs.Routes("GET /: {scopes: '${file:list.txt}'}"), "#"));

        Assert.Equal("403 missing_scope", api.Decide("GET /", Tokens.Bearer()).Verdict());
    }

    [Fact]
    public void BadLine_IsNamedByItsNumber_AndNotQuoted()
    {
        var loaded = Outside.Load(Config("inCidr: '${file:list.txt}'"), "10.0.0.0/8\n\nhunter2\n");

        Assert.Equal("line 3 of `${file:list.txt}` is not an address or a CIDR", Assert.Single(loaded.Errors).What);
    }

    private static string Config(string test) =>
        Configs.Routes($"GET /: {{authorizer: none, require: {{value: $request.header.x-id, {test}}}}}");

    private static TestApi Api(string test, string content) => new(Outside.Load(Config(test), content));

    private static string Decide(TestApi api, string id) => api.Decide("GET /", $"x-id: {id}").Verdict();
}

using ExtAuthz.Core.Configuration;
using ExtAuthz.Core.Responses;

namespace ExtAuthz.Tests.Settings;

/// <summary>A placeholder that is empty, or in another tool's syntax, gives text that anyone can guess.</summary>
public sealed class UnfilledPlaceholderTests
{
    public static TheoryData<string> Mistyped =>
    [
        "$(KEY)", "{{ .Values.key }}", "{{resolve:secretsmanager:key}}", "$PARTNER_KEY", "$partner_key", "%KEY%", "<YOUR_KEY>",
        "<no value>", "{env:KEY}", "$env:KEY", "<%= key %>", "#{Key}", "__KEY__", "key-$(SUFFIX)",
    ];

    [Theory]
    [MemberData(nameof(Mistyped))]
    public void Operand_ThatIsAMistypedPlaceholder_MatchesNobody(string text)
    {
        foreach (var test in new[] { "equals", "anyOf", "allOf", "like" })
        {
            var loaded = Configs.Load(RuleOnHeader($"{test}: '{text}'"));

            Assert.Contains("${env:NAME}", Assert.Single(loaded.Warnings).Fix);
            Assert.Equal("403 rule_failed", Decide(loaded, text));
        }
    }

    [Theory]
    [InlineData("equals: '${env:V}'", "", "")]
    [InlineData("equals: '${file:list.txt}'", "\n", "")]
    [InlineData("equals: 'Bearer${env:V}'", "", "Bearer")]
    [InlineData("equals: '${env:V}'", "$(SECRET)", "$(SECRET)")]
    [InlineData("equals: '${env:V}'", "${SECRET}", "${SECRET}")]
    [InlineData("anyOf: [a, '${env:V}']", "", "")]
    [InlineData("allOf: [a, '${env:V}']", "", "a")]
    [InlineData("like: '${env:V}*'", "", "anything")]
    [InlineData("noneOf: '${env:V}'", "", "anyone")]
    [InlineData("noneOf: [a, '${file:list.txt}']", "", "anyone")]
    [InlineData("noneOf: '$(BANNED)'", "", "anyone")]
    [InlineData("notLike: '*@${env:V}'", " ", "anyone")]
    public void Operand_WithAnUnfilledPlaceholder_WarnsAndDenies(string test, string content, string header)
    {
        var loaded = Outside.Load(RuleOnHeader(test), content);

        Assert.Contains(loaded.Warnings, warning => warning.What.Contains("empty") || warning.What.Contains("placeholder"));
        Assert.Equal("403 rule_failed", Decide(loaded, header));
    }

    [Theory]
    [InlineData("equals: ''", "", "")]
    [InlineData("equals: '${env:V}'", "p4$(s)w${o}rd", "p4$(s)w${o}rd")]
    [InlineData("equals: '$${env:V}'", "", "${env:V}")]
    [InlineData("equals: '$$(KEY)'", "", "$(KEY)")]
    [InlineData("anyOf: [$default, $LATEST, '50%', 'env:prod', '{id}']", "", "$LATEST")]
    public void Operand_ThatIsMeant_Holds(string test, string content, string header)
    {
        var loaded = Outside.Load(RuleOnHeader(test), content);

        Assert.Empty(loaded.Warnings);
        Assert.Equal("allowed", Decide(loaded, header));
    }

    [Fact]
    public void AnyOf_WithOneEmptyItem_KeepsTheOthers() =>
        Assert.Equal("allowed", Decide(Outside.Load(RuleOnHeader("anyOf: [a, '${env:V}']"), ""), "a"));

    [Fact]
    public void Pattern_WithAnEmptyVariable_MatchesNothing()
    {
        using var api = new TestApi(RuleOnHeader("like: '${request.querystring.prefix}*'"));

        Assert.Equal("allowed", api.Decide("GET /?prefix=a", "x-secret: abc").Verdict());
        Assert.Equal("403 rule_failed", api.Decide("GET /?prefix=", "x-secret: abc").Verdict());
    }

    [Theory]
    [InlineData("'ANY ${env:V}/{proxy+}': {authorizer: none}", "/public", "GET /public/a", "GET /admin")]
    [InlineData("'GET /files/{proxy+}': {authorizer: none, path: '/${env:V}/{proxy}'}", "public", "GET /files/a", "GET /files/a")]
    public void Route_ThatAnEmptyPlaceholderWouldWiden_IsClosed(string route, string content, string meant, string widened)
    {
        using var filled = new TestApi(Outside.Load(Configs.Routes(route), content));
        var loaded = Outside.Load(Configs.Routes(route), "");
        using var empty = new TestApi(loaded);

        Assert.Equal(("allowed", "403 rule_failed"), (filled.Decide(meant).Verdict(), empty.Decide(widened).Verdict()));
        Assert.Contains("empty", Assert.Single(loaded.Warnings).What);
    }

    [Fact]
    public void Route_WithAnEmptyBasePath_StaysOpen()
    {
        using var api = new TestApi(Outside.Load(Configs.Routes("'GET ${env:V}/health': {authorizer: none}"), ""));

        Assert.Equal("allowed", api.Decide("GET /health").Verdict());
    }

    [Theory]
    [InlineData("url: 'http://b/${env:V}'")]
    [InlineData("url: 'http://b/api/${env:V}/v1'")]
    [InlineData("url: 'http://b/${env:V}${env:V}/'")]
    [InlineData("type: lambda, url: 'http://127.0.0.1:1/${env:V}'")]
    public void IntegrationUrl_WithAnEmptySegment_ClosesItsRoutesAndNoOthers(string settings)
    {
        using var filled = new TestApi(Outside.Load(WithIntegration(settings), "public"));
        var loaded = Outside.Load(WithIntegration(settings), "");
        using var empty = new TestApi(loaded);

        Assert.Equal("allowed", filled.Decide("GET /a").Verdict());
        Assert.Equal("403 rule_failed", empty.Decide("GET /a").Verdict());
        Assert.Equal("403 rule_failed", empty.Decide("GET /elsewhere").Verdict());
        Assert.Equal("allowed", empty.Decide("GET /other").Verdict());
        Assert.Contains("`${env:V}`, which is empty", Assert.Single(loaded.Warnings).What);
    }

    [Theory]
    [InlineData("http://b${env:V}")]
    [InlineData("http://b${env:V}/")]
    [InlineData("http://b/v1${env:V}")]
    public void IntegrationUrl_WithAnEmptyOptionalPart_StaysOpen(string url)
    {
        var loaded = Outside.Load(WithIntegration($"url: '{url}'"), "");
        using var api = new TestApi(loaded);

        Assert.Equal("allowed", api.Decide("GET /a").Verdict());
        Assert.Empty(loaded.Warnings);
    }

    [Fact]
    public void CorsOrigin_WithAnEmptyPlaceholder_AllowsNoSite()
    {
        var loaded = Outside.Load("api: {cors: {allowOrigins: 'https://${env:V}*'}}\nroutes: {GET /: {authorizer: none}}", "");
        using var api = new TestApi(loaded);
        var forward = Assert.IsType<Forward>(api.Decide("GET /", "origin: https://evil.test").Outcome);

        Assert.Single(loaded.Warnings);
        Assert.Equal(["vary"], forward.ResponseHeaders.Select(header => header.Name));
    }

    private static string WithIntegration(string settings) => $$"""
        integrations: {b: {{{settings}} }, other: {url: 'http://other'} }
        defaults: {authorizer: none, integration: b}
        routes: {GET /a: {}, $default: {}, GET /other: {integration: other} }
        """;

    private static string RuleOnHeader(string test) =>
        Configs.Routes($"GET /: {{authorizer: none, require: {{value: $request.header.x-secret, {test}}}}}");

    private static string Decide(LoadedConfig loaded, string header)
    {
        using var api = new TestApi(loaded);
        return api.Decide("GET /", $"x-secret: {header}").Verdict();
    }
}

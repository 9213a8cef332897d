using System.Text;

namespace ExtAuthz.EndToEnd.Commands;

public sealed class ValidateTests
{
    private const string Open = "routes: {GET /a: {authorizer: none}}";
    private const string Users = "users: {type: jwt, issuer: 'https://login.example/', audience: api}";

    [Fact]
    public async Task GoodFile_IsSummedUp() => Assert.Equal(
        new CommandResult(0, "extauthz.yaml is valid: 1 route, 0 authorizers\n", ""), await Cli.RunWith(Open, "validate"));

    [Fact]
    public async Task Strict_FailsOnAWarning_AndOnlyThen()
    {
        var warned = await Cli.RunWith($"authorizers: {{{Users}}}\n{Open}", "validate", "--strict");

        Assert.Equal((2, ""), (warned.ExitCode, warned.Stdout));
        Assert.Matches("warning: the authorizer `users` is unused.*\nextauthz.yaml has 1 warning", warned.Stderr);
        Assert.Equal(0, (await Cli.RunWith(Open, "validate", "--strict")).ExitCode);
    }

    [Fact]
    public async Task Config_UnderAnotherExtension_IsPointedTo()
    {
        var result = await Cli.RunWith(Open, "validate", "--config", "extauthz.yml");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains("the file does not exist; `extauthz.yaml` does, so rename it", result.Stderr);
    }

    [Fact]
    public async Task SeveralErrors_AreAllReportedInOrder_WithPlaceAndFix()
    {
        var result = await Cli.RunWith($$"""
            authorizers:
              {{Users}}
            routes:
              GET /a: {authorizer: user}
              GET /b: {authorizer: users, scope: read}
              GET /c: {authorizer: none, scopes: read}
            """, "validate");

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Collection(
            result.Stderr.TrimEnd().Split('\n'),
            line => Assert.Matches(@"^extauthz\.yaml:4:24: .*`user`.*; did you mean `users`\?$", line),
            line => Assert.Equal("extauthz.yaml:5:31: unknown key `scope`; did you mean `scopes`?", line),
            line => Assert.Matches(@"^extauthz\.yaml:6:\d+: .*scopes.*; ", line));
    }

    [Theory]
    [InlineData("the open route `ANY /{proxy+}` is wide",
        "routes: {GET /admin: {authorizer: users}, 'ANY /{proxy+}': {authorizer: none}}")]
    [InlineData("the authorizer `users` is unused", Open)]
    [InlineData("a cached simple answer of `custom` is shared by 2 routes", """
          custom: {type: lambda, url: 'http://127.0.0.1:1', simpleResponses: true, identitySource: $request.header.Authorization}
        routes: {GET /a: {authorizer: custom}, GET /b: {authorizer: custom}, GET /c: {authorizer: users}}
        """)]
    [InlineData("the stages `prod`, `test` reach the same backend paths", """
        stages: {prod: {throttle: {rate: 1, burst: 1}}, test: {}}
        routes: {GET /a: {authorizer: users}}
        """)]
    [InlineData("`$connect` reaches a backend path that `GET /` protects",
        "routes: {GET /: {authorizer: users}, $connect: {authorizer: none}}")]
    public async Task DoubtfulSetting_IsAWarning_AndTheFileIsStillValid(string warning, string rest)
    {
        var result = (await Cli.RunWith($"authorizers:\n  {Users}\n{rest}", "validate")).EnsureSuccess();

        Assert.Contains($": warning: {warning}", result.Stderr);
        Assert.EndsWith(", 1 warning\n", result.Stdout);
    }

    [Theory]
    [InlineData("validate")]
    [InlineData("serve")]
    [InlineData("explain GET /a")]
    public async Task UnsetVariable_IsAnError(string line)
    {
        var result = await Cli.RunWith("api: {id: '${env:EXTAUTHZ_ABSENT}'}\n" + Open, line.Split(' '));

        Assert.Equal(new(2, "", "extauthz.yaml:1:11: the environment variable `EXTAUTHZ_ABSENT` is not set; set it\n"), result);
    }

    [Theory]
    [InlineData(null, "extauthz.yaml:1:1: the file does not exist; create it, or pass --config FILE")]
    [InlineData("absent.yaml", "absent.yaml:1:1: the file does not exist; check its path")]
    [InlineData("src", "src:1:1: this is a folder; name a file")]
    [InlineData("", "extauthz: --config is empty; name the config file")]
    public async Task NoFile_SaysSo(string? path, string message) => Assert.Equal(
        new CommandResult(2, "", message + "\n"), await Cli.Run(path is null ? ["validate"] : ["validate", "--config", path]));

    [Theory]
    [InlineData($"# copied:\u00a0\nversion:\u00a01\n\n{Open}", "extauthz.yaml:2:9: there is a no-break space here")]
    [InlineData($"```yaml\n{Open}\n```", "; remove the Markdown fence")]
    public async Task TextCopiedFromAPage_IsRefusedWithItsCause(string config, string message)
    {
        var result = await Cli.RunWith(config, "validate");

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(message, result.Stderr);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public async Task FilesSavedOnWindows_ReadTheSame(string encoding)
    {
        using var folder = new TempFolder();
        var key = new SigningKey("ES256");
        Save("keys.json", $"{{\n\"keys\": [{key.PublicJwk()}]\n}}\n");
        Save("partner.key", "partner-key-1 \n \n");
        Save("extauthz.yaml", """
            authorizers:
              users: {type: jwt, issuer: bücher, audience: api, jwksFile: keys.json}
            usagePlans: {basic: {}}
            apiKeys:
              partner: {value: "${file:partner.key}", usagePlan: basic}
            routes:
              GET /a: {authorizer: users, apiKeyRequired: true}
            """);
        var token = key.Sign("""{"iss":"bücher","aud":"api","exp":9999999999}""");

        var result = await Cli.Run(
            "explain", "GET", "/a", "-c", folder.PathOf("extauthz.yaml"),
            "-H", $"authorization: {token}", "-H", "x-api-key: partner-key-1");

        Assert.Contains("200 allowed", result.EnsureSuccess().Stdout);

        void Save(string name, string text) =>
            File.WriteAllText(folder.PathOf(name), text.ReplaceLineEndings("\r\n"), Encoding.GetEncoding(encoding));
    }
}

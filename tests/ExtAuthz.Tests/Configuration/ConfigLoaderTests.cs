using System.Text;
using ExtAuthz.Core.Authorizers.Iam;
using ExtAuthz.Core.Authorizers.Lambda;
using ExtAuthz.Core.Configuration;

namespace ExtAuthz.Tests.Configuration;

public sealed class ConfigLoaderTests
{
    private const string Yaml = """
        api: {accountId: 012345678901}
        x-shared: &shared {authorizer: custom, headers: {x-name: café}}
        authorizers:
          custom: {type: lambda, url: "http://127.0.0.1:1", payloadFormatVersion: 1.0}
        routes:
          get /pets: *shared
          POST  /pets:
            <<: *shared
            authorizer: NONE
        """;

    private const string Json = """
        {"$schema": "x", "version": 1, "api": {"accountId": "012345678901"},
        	"authorizers": {"custom": {"type": "lambda", "url": "http:\/\/127.0.0.1:1", "payloadFormatVersion": 1.0}},
        	"defaults": {"authorizer": "custom", "headers": {"x-name": "caf\u00e9"}},
        	"routes": {"GET /pets": null, "POST /pets": {"authorizer": "none"}}}
        """;

    public static TheoryData<bool, string, string> Savings => new(
        from json in (bool[])[false, true]
        from encoding in (string[])["utf-8", "utf-16", "utf-16BE"]
        from lineEnd in (string[])["\n", "\r\n"]
        select (json, encoding, lineEnd));

    [Theory]
    [MemberData(nameof(Savings))]
    public void File_HoweverItIsSaved_LoadsTheSame(bool json, string encodingName, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        var loaded = ConfigLoader.Load(
            TempFiles.Write([.. encoding.Preamble, .. encoding.GetBytes((json ? Json : Yaml).ReplaceLineEndings(lineEnd))]));
        var config = loaded.Complete!;

        Assert.Empty(loaded.Faults);
        Assert.Equal("012345678901", config.Api.AccountId);
        Assert.Same(LambdaProtocol.HttpV1, ((LambdaConfig)config.Authorizers[0]).Protocol);
        Assert.Equal(
            ["GET /pets custom café", "POST /pets  café"],
            config.Routes.Select(route => $"{route.Key} {route.Authorizer?.Name} {route.Headers[0].Value?.Constant}"));
    }

    [Theory]
    [InlineData("300", 300_000)]
    [InlineData("1500ms", 1500)]
    [InlineData("30s", 30_000)]
    [InlineData("5m", 300_000)]
    [InlineData("1h", 3_600_000)]
    public void Duration_InEachUnit_IsRead(string text, int milliseconds)
    {
        var config = Configs.Valid($"integrations: {{a: {{url: 'http://a.test', timeout: {text}}}}}\n"
            + "routes: {$default: {authorizer: none, integration: a}}");

        Assert.Equal(TimeSpan.FromMilliseconds(milliseconds), config.HttpIntegrations.First().Timeout);
    }

    [Fact]
    public void Routes_ThatDifferInMethodShapeOrCase_DoNotConflict()
    {
        string[] keys =
            ["GET /p/{id}", "PUT /p/{key}", "GET /p/{key}/x", "GET /p/{proxy+}", "GET /P/{id}", "GET /", "$connect", "$default"];

        Assert.Equal(keys, Configs.Valid(Configs.Open + Configs.Routes(keys)).Routes.Select(route => route.Key.Text));
    }

    [Fact]
    public void Config_WithEverySection_Loads()
    {
        var keyFile = TempFiles.Write("from-a-file\r\n");
        var loaded = ConfigLoader.Parse(
            File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Configuration", "every-section.yaml"))
                .Replace("reports.key", Path.GetFileName(keyFile)),
            Path.Combine(Path.GetDirectoryName(keyFile)!, "api.yaml"),
            name => name == "PARTNER_KEY" ? "from-the-environment" : null);

        Assert.Empty(loaded.Faults);
        Assert.Equal("from-a-file", loaded.Complete!.Authorizers.OfType<IamConfig>().Single().Principals[0].SecretAccessKey);
        Assert.Equal([keyFile], loaded.Files.Keys);
        Assert.Equal(
            [
                "GET /books: users read:books books", "GET /books/{id}: users read:books books", "POST /books: users write:books books",
                "POST /login: books", "GET /users/{id}/orders: users read:books books", "GET /reports/{proxy+}: aws books",
                "GET /metrics: books", "ANY /v2/{proxy+}: custom books", "$connect: aws books", "$default: users read:books legacy",
            ],
            loaded.Complete.Routes.Select(route =>
                $"{route.Key}: {route.Authorizer?.Name} {string.Concat(route.Access.Scopes)}".TrimEnd() + $" {route.Integration?.Name}"));
    }
}

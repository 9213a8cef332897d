using System.Security.Cryptography;
using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Commands;

public sealed partial class ExamplesTests
{
    /// <summary>Every file of <c>examples</c> that has routes.</summary>
    public static TheoryData<string> Configs =>
    [
        .. Directory.EnumerateFiles(Repository.PathOf("examples"), "*", SearchOption.AllDirectories)
            .Where(path => Path.GetExtension(path) is ".yaml" or ".yml" or ".json" && Routes().IsMatch(File.ReadAllText(path)))
            .Select(path => Path.GetRelativePath(Repository.Root, path))
            .Order(),
    ];

    [Theory]
    [MemberData(nameof(Configs))]
    public async Task EveryConfig_IsValid(string path)
    {
        using var folder = new TempFolder();
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var command = new Cli("validate", "--config", path);
        foreach (var name in Variable().Matches(Repository.Read(path)).Select(match => match.Groups[1].Value))
        {
            command.Environment[name] = name.EndsWith("URL", StringComparison.Ordinal) ? "https://dummy.example" : $"dummy-{name}";
        }

        command.Environment["IDENTITY_KEY_FILE"] = folder.Write("identity.pem", key.ExportPkcs8PrivateKeyPem());
        Assert.StartsWith($"{path} is valid", (await command.Run()).EnsureSuccess().Stdout);
    }

    [Fact]
    public async Task Quickstart_PassesItsCases()
    {
        var result = await new Cli("test", "cases.yaml") { Folder = Repository.PathOf("examples/quickstart") }.Run();

        Assert.EndsWith("6 passed, 0 failed\n", result.EnsureSuccess().Stdout);
    }

    [Fact]
    public async Task Quickstart_ServesRealTokens()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var service = await Service.Start(
            ExampleConfig.Read("quickstart/extauthz.yaml", ("https://login.example/", issuer.Url)));
        await service.WaitForEvent("keys_loaded");
        var token = issuer.Mint(new { aud = "books", scope = "read:books", email = "alice@example.com" });

        Assert.Equal("alice@example.com", (await service.Check("GET /users/alice/orders", token)).Backend.Headers["x-user-email"]);
        Assert.Equal((403, "missing_scope"), (await service.Check("POST /books", token)).Outcome);
    }

    [Fact]
    [Slow]
    public async Task Cognito_ServesAPoolsAccessTokens()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var service = await Service.Start(
            ExampleConfig.Read("cognito.yaml", ("tokenUse: access", $"tokenUse: access\n    jwksUri: {issuer.JwksUri}")));
        await service.WaitForEvent("keys_loaded");

        Assert.Equal("alice", (await service.Check("GET /products", Token())).Backend.Headers["x-user-name"]);
        Assert.Equal((403, "missing_scope"), (await service.Check("POST /orders", Token())).Outcome);
        Assert.Equal((401, "wrong_token_use"), (await service.Check("GET /products", Token(use: "id"))).Outcome);
        Assert.Equal((403, "rule_failed"), (await service.Check("GET /admin/users", Token())).Outcome);
        Assert.Equal((200, "allowed"), (await service.Check("GET /admin/users", Token(group: "Admins"))).Outcome);

        string Token(string use = "access", string group = "Readers") => issuer.Mint($$"""
            {
              "iss": "https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_AbCdEf123", "aud": null,
              "client_id": "3n4b5urk1ft4fl3mg5e62d9ado",
              "token_use": "{{use}}", "scope": "shop/read", "username": "alice", "cognito:groups": ["{{group}}"]
            }
            """);
    }

    [GeneratedRegex("""^(routes|\s*"routes"):""", RegexOptions.Multiline)]
    private static partial Regex Routes();

    [GeneratedRegex(@"\$\{env:(\w+)\}")]
    private static partial Regex Variable();
}

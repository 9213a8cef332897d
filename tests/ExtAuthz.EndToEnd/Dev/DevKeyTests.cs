using System.Buffers.Text;
using System.Runtime.Versioning;
using System.Security.Cryptography;

namespace ExtAuthz.EndToEnd.Dev;

public sealed class DevKeyTests : IDisposable
{
    private const UnixFileMode UserOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    private readonly Workspace _workspace = new(Config($"jwksUri: 'http://127.0.0.1:{Ports.Closed}/keys'"));

    public void Dispose() => _workspace.Dispose();

    [Fact]
    public async Task Serve_DeniesADevToken_WhateverItsVariables_EvenWhenItsJwksListsTheKey()
    {
        var token = await _workspace.Token();
        await using var service = await Service.Start(Config("jwksFile: keys.json"), new ServiceOptions
        {
            Files = { ["keys.json"] = DevKeyAsJwks() },
            Environment = new(_workspace.Environment) { ["EXTAUTHZ_DEV"] = "true", ["DOTNET_ENVIRONMENT"] = "Development" },
        });

        Assert.Equal((401, "unknown_key"), (await service.Check("GET /books", token)).Outcome);
    }

    [Fact]
    public void OnlyTokenDevAndExplain_CanReachTheDevKey()
    {
        Assert.Equal(["DevCommand.cs", "ExplainCommand.cs", "TokenCommand.cs"], SourcesWith("DevKeyFile."));
        Assert.Equal(["DevServer.cs", "ExplainCommand.cs", "GatewayBuilder.cs"], SourcesWith("DevKeys ="));
        Assert.Equal(["DevCommand.cs"], SourcesWith("DevServer.RunAsync"));
    }

    [Fact]
    public async Task Explain_AcceptsADevToken_OnlyWithDev_AndOnlyThisUsers()
    {
        using var otherUser = new Workspace(File.ReadAllText(_workspace.Folder.PathOf("extauthz.yaml")));
        var token = await _workspace.Token();

        var withoutFlag = (await Explain(token)).Json;

        Assert.Equal("the token is from `extauthz token`; only `dev` and `explain --dev` accept those", (string?)withoutFlag["detail"]);
        Assert.Equal("allowed", (string?)(await Explain(token, "--dev")).Json["reason"]);
        Assert.Equal("bad_signature", (string?)(await Explain(await otherUser.Token(), "--dev")).Json["reason"]);
    }

    [Fact]
    public async Task CommandsThatStartTogether_AgreeOnOneKey()
    {
        var tokens = await Task.WhenAll(Enumerable.Range(0, 6).Select(_ => Task.Run(() => _workspace.Token())));

        foreach (var token in tokens)
        {
            (await Explain(token, "--dev")).EnsureSuccess();
        }
    }

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public async Task KeyFile_IsForTheUserAlone_AndIsRefusedOnceOthersCanReadIt()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs Unix permissions.");
        await _workspace.Token();

        Assert.Equal(UserOnly, File.GetUnixFileMode(_workspace.KeyFile));
        Assert.Equal(UserOnly | UnixFileMode.UserExecute, File.GetUnixFileMode(Path.GetDirectoryName(_workspace.KeyFile)!));
        File.SetUnixFileMode(_workspace.KeyFile, UserOnly | UnixFileMode.GroupRead);
        await AssertTokenFails("other users can read or change the dev key");
    }

    [Fact]
    public async Task KeyFile_ThatIsDamaged_IsReportedAndKept()
    {
        await _workspace.Token();
        File.WriteAllText(_workspace.KeyFile, "damaged");

        await AssertTokenFails("is not a P-256 private key; delete it");
        Assert.Equal("damaged", File.ReadAllText(_workspace.KeyFile));
    }

    [Fact]
    public async Task ConfigHome_ThatCannotBeWritten_GivesOneLine()
    {
        _workspace.Environment["XDG_CONFIG_HOME"] = _workspace.Home.Write("a-file", "");

        await AssertTokenFails("cannot keep the dev key in ");
    }

    [Theory]
    [InlineData(null)]
    [InlineData("")]
    [InlineData("relative")]
    public async Task ConfigHome_ThatIsNotAnAbsolutePath_FallsBackToHome(string? configHome)
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Windows uses APPDATA.");
        _workspace.Environment["XDG_CONFIG_HOME"] = configHome;
        _workspace.Environment["HOME"] = _workspace.Home.Root;

        await _workspace.Token();

        Assert.True(File.Exists(_workspace.Home.PathOf(".config/extauthz/dev-key.pem")));
    }

    private static string Config(string keys) => $$$"""
        authorizers: {users: {type: jwt, issuer: "https://login.example/", audience: books, {{{keys}}} }}
        routes: {GET /books: {authorizer: users}}
        """;

    private static List<string> SourcesWith(string text) =>
    [
        .. Directory.EnumerateFiles(Repository.PathOf("src"), "*.cs", SearchOption.AllDirectories)
            .Where(path => File.ReadAllText(path).Contains(text))
            .Select(path => Path.GetFileName(path))
            .Order(),
    ];

    private string DevKeyAsJwks()
    {
        using var key = ECDsa.Create();
        key.ImportFromPem(File.ReadAllText(_workspace.KeyFile));
        var point = key.ExportParameters(includePrivateParameters: false).Q;
        var x = Base64Url.EncodeToString(point.X);
        var y = Base64Url.EncodeToString(point.Y);
        return $$"""{"keys": [{"kty": "EC", "crv": "P-256", "kid": "extauthz-dev", "x": "{{x}}", "y": "{{y}}"}]}""";
    }

    private Task<CommandResult> Explain(string token, params string[] flags) =>
        _workspace.Run(["explain", "GET", "/books", "--json", "-H", $"authorization: Bearer {token}", .. flags]);

    private async Task AssertTokenFails(string message)
    {
        var result = await _workspace.Run("token");

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.Contains(message, Assert.Single(result.Stderr.TrimEnd().Split('\n')));
    }
}

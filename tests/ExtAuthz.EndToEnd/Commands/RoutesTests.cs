using System.Text.Json.Nodes;

namespace ExtAuthz.EndToEnd.Commands;

public sealed class RoutesTests
{
    // Its secret is not set, which `routes` can do without.
    private const string Config = """
        integrations: {books: {url: "http://127.0.0.1:8081"}}
        authorizers:
          users: {type: jwt, issuer: "https://login.example/", audience: api}
        usagePlans: {basic: {}}
        apiKeys: {partner: {value: "${env:EXTAUTHZ_ABSENT}", usagePlan: basic}}
        defaults: {authorizer: users, scopes: [read, admin], integration: books}
        routes:
          GET /health: {authorizer: none}
          GET /books: {apiKeyRequired: true}
          GET /users/{id}: {scopes: [], require: {claim: sub, equals: $request.path.id}}
        """;

    [Fact]
    public async Task Table_ShowsWhoMayCallWhat() => Assert.Equal(
        """
        ROUTE            AUTHORIZER   SCOPES         INTEGRATION  ALSO NEEDS
        GET /health      none                        books
        GET /books       users (jwt)  read or admin  books        an API key
        GET /users/{id}  users (jwt)                 books        sub equals $request.path.id

        """,
        (await Cli.RunWith(Config, "routes")).EnsureSuccess().Stdout);

    [Fact]
    public async Task NamedStages_AreShownWithTheirPaths() => Assert.EndsWith(
        "\n\nA request's path starts with its stage: Prod (/Prod/...), $default (/...)\n",
        (await Cli.RunWith(Config + "\nstages: {Prod: {}, $default: {}}", "routes")).EnsureSuccess().Stdout);

    [Fact]
    public async Task Json_HasTheDocumentedShape()
    {
        var expected = JsonNode.Parse("""
            [
              {"route":"GET /health","authorizer":"none","type":"none","scopes":[],
                "apiKeyRequired":false,"integration":"books","stages":["$default"]},
              {"route":"GET /books","authorizer":"users","type":"jwt","scopes":["read","admin"],
                "apiKeyRequired":true,"integration":"books","stages":["$default"]},
              {"route":"GET /users/{id}","authorizer":"users","type":"jwt","scopes":[],
                "apiKeyRequired":false,"integration":"books","stages":["$default"]}
            ]
            """);

        Assert.Equal(expected!.ToJsonString(), (await Cli.RunWith(Config, "routes", "--json")).EnsureSuccess().Json.ToJsonString());
    }

    [Fact]
    public async Task BadFile_PrintsNoRoutes()
    {
        var result = await Cli.RunWith("routes: {GET /a: {}}", "routes", "--json");

        Assert.Equal((2, ""), (result.ExitCode, result.Stdout));
        Assert.StartsWith("extauthz.yaml:1:", result.Stderr);
    }

    [Fact]
    public async Task FullDisk_IsAnError_NotACrash()
    {
        Assert.SkipUnless(File.Exists("/dev/full"), "Needs /dev/full.");
        var command = new Command("sh", "-c", """exec "$0" routes -c examples/cognito.yaml >/dev/full""", ServiceProcess.Executable);

        var result = await (command with { Folder = Repository.Root }).Run();

        Assert.Equal(new(2, "", "extauthz: No space left on device; check where the output goes\n"), result);
    }

    [Theory]
    [InlineData("xterm", null, true)]
    [InlineData("xterm", "1", false)]
    [InlineData("dumb", null, false)]
    public async Task OnATerminal_HasColour_UnlessAskedNotTo(string terminal, string? noColour, bool hasColour)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux() && Command.Exists("script"), "Needs util-linux's `script` for a terminal.");
        using var folder = new TempFolder();
        folder.Write("extauthz.yaml", Config);
        var command = new Command("script", "--quiet", "--return", "--command", "\"$PROGRAM\" routes", "/dev/null")
        {
            Folder = folder.Root,
            Environment = { ["PROGRAM"] = ServiceProcess.Executable, ["SHELL"] = "/bin/sh", ["TERM"] = terminal, ["NO_COLOR"] = noColour },
        };

        var shown = (await command.Run()).EnsureSuccess().Stdout;

        Assert.Contains("GET /health", shown);
        Assert.Equal(hasColour, shown.Contains("\e[33mnone\e[0m", StringComparison.Ordinal));
    }
}

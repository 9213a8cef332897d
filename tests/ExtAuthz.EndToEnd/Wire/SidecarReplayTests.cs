namespace ExtAuthz.EndToEnd.Wire;

/// <summary>The checks that Envoy made with the sidecar config, replayed once with open routes and once with protected ones.</summary>
public sealed class SidecarReplayTests(SidecarReplayTests.Open open, SidecarReplayTests.Guarded guarded)
    : IClassFixture<SidecarReplayTests.Open>, IClassFixture<SidecarReplayTests.Guarded>
{
    // What comes of each target where routes are open: the integration and the backend's target, or the refusal.
    private static readonly Dictionary<string, string> Expected = new()
    {
        ["GET /books/1"] = "books /books/1",
        ["GET /books/1?"] = "books /books/1?",
        ["GET /books/1?token=SECRET"] = "books /books/1?token=SECRET",
        ["GET /books/broken"] = "books /books/broken",
        ["POST /books"] = "books /books",
        ["GET //books//1"] = "books /books/1",
        ["GET /b%6Foks/%7e"] = "books /b%6Foks/%7e",
        ["GET /books/{a}|\"^"] = "books /books/{a}|\"^",
        ["GET /reports/slow"] = "reports /v1/reports/slow",
        ["GET /prod/reports/a%20b?z=1&flag&a=%2F"] = "reports /v1/reports/a%20b?z=1&flag&a=%2F",
        ["GET /other"] = "$default /other",
        ["DELETE /other"] = "$default /other",
        ["POST /orders"] = "$default /orders",
        ["OPTIONS /books"] = "$default /books",
        ["PROPFIND /books/1"] = "$default /books/1",
        ["POST /pkg.Books/Get"] = "$default /pkg.Books/Get",
        ["GET /a/../books/1"] = "400 bad_path",
        ["GET /a/%2e%2E/books/1"] = "400 bad_path",
        ["GET /books/a%2Fb"] = "400 bad_path",
        ["GET /books/a\\b"] = "400 bad_path",
        ["GET /books;v=1/1"] = "400 bad_path",
        ["GET /books/%00"] = "400 bad_path",
        ["GET /books/%zz"] = "400 bad_path",
        ["GET /books/%ff"] = "400 bad_path",
        ["GET /books/caf!"] = "400 bad_path",
        ["get /books/1"] = "400 bad_method",
    };

    public static TheoryData<string> Cases => [.. Recording.All.Where(one => !one.IsEdge).Select(one => one.Name)];

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task OpenRoutes_ForwardWhatWasAuthorized(string name)
    {
        var recording = Recording.Named(name);

        var answer = await recording.Replay(open.Service);

        Assert.Equal(ExpectedFor(recording), Describe(answer));
        if (answer.Allowed)
        {
            var identity = answer.Backend.Headers.Where(header => header.Name.Split('-', '_') is ["x", "auth", ..]);
            Assert.Equal([("x-auth-route", answer.Route!)], identity);
            var cluster = $"integration.{answer.Backend.Integration ?? "legacy"}";
            Assert.Equal((cluster, cluster), (recording.ClusterFor(answer), recording.ClusterInFirstReleaseFor(answer)));
        }
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public async Task ProtectedRoutes_RefuseThemAll_SinceNoneHasAGoodToken(string name)
    {
        var recording = Recording.Named(name);
        var whenOpen = ExpectedFor(recording);
        var expected = (whenOpen.Split(' ')[0], HeaderList.Of(recording.Check)["authorization"]) switch
        {
            ("$default" or "400", _) => whenOpen,
            (_, null) => "401 missing_identity",
            (_, "Bearer a,Bearer b") => "401 repeated_identity",
            _ => "401 malformed_token",
        };

        Assert.Equal(expected, Describe(await recording.Replay(guarded.Service)));
    }

    [Fact]
    public async Task ForwardedHost_WhichTheFirstReleasesEnvoyConfigLetsThrough_ChangesNoDecision()
    {
        var plain = await open.Service.Check(Request.Get("/books/1"));

        var forged = await open.Service.Check(Request.Get("/books/1").Header("X-Forwarded-Host", "forged.example"));

        Assert.Equal(plain.Metadata, forged.Metadata);
    }

    private static string ExpectedFor(Recording recording) =>
        Expected[$"{recording.Json["check"]!["method"]} {recording.Json["check"]!["path"]}"];

    private static string Describe(Answer answer) =>
        answer.Allowed ? $"{answer.Backend.Integration ?? "$default"} {answer.Backend.Target}" : $"{answer}";

    public class Open : ServiceFixture
    {
        internal virtual string Authorizer => "none";

        internal override string Config => $$"""
            stages: {$default: {}, prod: {} }
            integrations:
              books: {url: "http://127.0.0.1:8081"}
              reports: {url: "http://127.0.0.1:8082/v1", timeout: 2s}
              legacy: {url: "http://127.0.0.1:8083"}
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: books}
            defaults: {authorizer: {{Authorizer}}, integration: books}
            routes:
              GET /books/{id}:
              POST /books:
              GET /reports/{proxy+}: {integration: reports}
              $default: {authorizer: none, integration: legacy}
            """;

        // A recorded call has a 6 s deadline, which a first call could spend on compiling when the machine is busy.
        public override async ValueTask InitializeAsync()
        {
            await base.InitializeAsync();
            await Service.Check("GET /books/1", "a.b.c");
        }
    }

    public sealed class Guarded : Open
    {
        internal override string Authorizer => "users";
    }
}

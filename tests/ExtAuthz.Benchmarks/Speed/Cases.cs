using System.Security.Cryptography;
using ExtAuthz.Benchmarks.Load;
using ExtAuthz.Benchmarks.Servers;
using ExtAuthz.Benchmarks.Traffic;

namespace ExtAuthz.Benchmarks.Speed;

internal sealed class Cases(Workbench bench, SpeedOptions options)
{
    public const string Floor = "floor";
    public const string Repeated = "repeated";
    public const string Opaque = "opaque";
    public const string Signed = "signed";
    public const string Lambda = "lambda";
    public const string Routes = "routes";
    public const string Traced = "traced";
    public const string Stock = "stock";
    public const string New = "new";
    public const string Crowd = "crowd";
    public const string Node = "node";
    public const string Million = "million";

    private const int Callers = 100;
    private const int DistinctChecks = 1_000;
    private const int FewRoutes = 10;
    private const int ManyRoutes = 10_000;

    private Caller[]? _regulars;
    private Caller[]? _strangers;

    /// <summary>In running order: a case stands near its yardstick, so that both meet the machine in the same mood.</summary>
    public static string[] Names { get; } = [Floor, Repeated, Opaque, Signed, Lambda, Routes, Traced, Stock, New, Crowd, Node, Million];

    private static IEnumerable<string> FewTokenRoutes => Enumerable.Range(0, FewRoutes).Select(Api.TokenRoute);

    private string[] YardstickArguments => [bench.KeyFile, Issuer.Url, Issuer.ClientId, Issuer.RequiredScope];

    public Case Create(string name) => name switch
    {
        Floor => Repeating([bench.Binaries.Yardstick, "floor"], FloorAllow) with { Refusals = [] },
        Repeated => Repeating(ServeTokens(FewRoutes), Api.TokenAllow),
        Opaque => Repeating(ServeOpaqueTokens(), Api.TokenAllow) with { Refusals = [WithoutScope()] },
        Signed => Repeating(ServeIdentityTokens(), SignedAllow),
        Lambda => Repeating(ServeLambda(), Api.LambdaAllow) with { Refusals = [WithoutScope()] },
        Routes => Repeating(ServeTokens(ManyRoutes), Api.TokenAllow, ManyRoutes),
        Traced => Repeating([.. ServeTokens(FewRoutes), "--log-decisions", "all"], Api.TokenAllow) with
        {
            Traced = true,
            Environment =
            [
                ("OTEL_EXPORTER_OTLP_ENDPOINT", $"{bench.StandIns.Collector}"),
                ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
            ],
        },
        Stock => NeverRepeating([bench.Binaries.Yardstick, "stock", .. YardstickArguments], YardstickAllow),
        New => NeverRepeating(ServeTokens(FewRoutes), Api.TokenAllow),
        Crowd => ReturningCrowd(),
        Node => Repeating(["node", bench.Binaries.NodeScript, .. YardstickArguments], YardstickAllow) with
        {
            // Its compiler needs longer to settle, however short the measurement.
            WarmUp = new(TimeSpan.FromSeconds(4)),
        },
        Million => MillionTokens(),
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    };

    private Case Repeating(string[] command, Func<int, Caller, Expected> allow, int routes = FewRoutes)
    {
        _regulars ??= Sign(Callers);
        var checks = Enumerable.Range(0, DistinctChecks)
            .Select(i => Get(Random.Shared.Next(routes), _regulars[i % Callers], allow))
            .ToArray();
        return new Case(command, i => checks[i % checks.Length], Refusals())
        {
            WarmUp = new(options.Duration / 4),
            Saturated = new(options.Duration),
        };
    }

    // RS256 is too slow to sign on the way, so the phases are counted, not timed. Each round has a new process, so they share the tokens.
    private Case NeverRepeating(string[] command, Func<int, Caller, Expected> allow)
    {
        int Checks(int perSecond) => (int)Math.Ceiling(perSecond * options.Duration.TotalSeconds);
        var (warmUp, saturated) = (Checks(10_000), Checks(20_000));
        _strangers ??= Sign(1 + warmUp + saturated + Checks(options.Rate));
        var checks = _strangers.Select((caller, i) => Get(i % FewRoutes, caller, allow)).ToArray();
        return new Case(command, i => checks[i], Refusals())
        {
            WarmUp = new(TimeSpan.MaxValue, warmUp),
            Saturated = new(TimeSpan.MaxValue, saturated),
        };
    }

    // Far more callers than the cache holds parsed. Each calls once, and then they return in random order.
    private Case ReturningCrowd()
    {
        var newTokens = NeverRepeating(ServeTokens(FewRoutes), Api.TokenAllow);
        var callers = _strangers!.Length;
        return newTokens with
        {
            Traffic = i => newTokens.Traffic(i < callers ? i : Random.Shared.Next(callers)),
            WarmUp = new(TimeSpan.MaxValue, callers),
        };
    }

    // The claims are the same, but ES256 signs about ten times as fast, which is fast enough to sign on the way.
    private Case MillionTokens() =>
        new(ServeTokens(FewRoutes), i => Get(i % FewRoutes, bench.Issuer.NewCaller(Algorithm.ES256), Api.TokenAllow), Refusals())
        {
            WarmUp = new(TimeSpan.Zero),
            Saturated = new(TimeSpan.MaxValue, options.DistinctTokens),
            RunsOnce = true,
        };

    private static Check Get(int route, Caller caller, Func<int, Caller, Expected> allow) =>
        new(CheckMessage.Get(Api.Path(route), caller.Token), allow(route, caller));

    private static Expected SignedAllow(int route, Caller caller) => Api.TokenAllow(route, caller) with { AlsoSets = "x-auth-jwt" };

    private static Expected FloorAllow(int route, Caller caller) => new(200, null, ("x-auth-route", "$default"));

    private static Expected YardstickAllow(int route, Caller caller) => new(200, null, ("x-auth-principal", caller.Subject));

    private Check[] Refusals() => [new(CheckMessage.Get(Api.Path(0), Issuer.Forge(bench.Issuer.NewCaller())), new(401)), WithoutScope()];

    private Check WithoutScope() => new(CheckMessage.Get(Api.Path(0), bench.Issuer.NewCaller(scopes: "openid").Token), new(403));

    private Caller[] Sign(int count) => [.. ParallelEnumerable.Range(0, count).Select(_ => bench.Issuer.NewCaller())];

    private string[] ServeTokens(int routes) =>
        Serve($"{routes}", "pool: " + Api.Cognito("jwksFile: " + bench.KeyFile), Enumerable.Range(0, routes).Select(Api.TokenRoute));

    private string[] ServeOpaqueTokens() =>
        Serve("opaque", "opaque: " + Api.Introspection(bench.StandIns.Introspection), FewTokenRoutes);

    private string[] ServeIdentityTokens()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var api = $$"""
            api:
              identityToken:
                keyFile: {{bench.Write("identity.pem", key.ExportPkcs8PrivateKeyPem())}}
                issuer: https://gateway.example
                claims: {username: $context.authorizer.claims.username}

            """;
        var config = Api.Config(["pool: " + Api.Cognito("jwksFile: " + bench.KeyFile)], FewTokenRoutes);
        return ServerProcess.Serve(bench.Binaries.Service, bench.Write("signed.yaml", api + config));
    }

    private string[] ServeLambda() =>
        Serve("lambda", "function: " + Api.Lambda(bench.StandIns.Function, "5m"), Enumerable.Range(0, FewRoutes).Select(Api.LambdaRoute));

    private string[] Serve(string name, string authorizer, IEnumerable<string> routes) =>
        ServerProcess.Serve(bench.Binaries.Service, bench.Write(name + ".yaml", Api.Config([authorizer], routes)));
}

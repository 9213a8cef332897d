using System.Text.RegularExpressions;

namespace ExtAuthz.EndToEnd.Compatibility;

/// <summary>The names that scripts, dashboards, backends and Envoy configs use. The unit tests cover config keys and reasons.</summary>
public sealed class ReleasedNameTests(ReleasedNameTests.Fixture fixture) : IClassFixture<ReleasedNameTests.Fixture>
{
    public static TheoryData<string> Versions => [.. Release.Versions];

    private Service Service => fixture.Service;

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task CommandsAndFlags_OfARelease_AreStillInTheHelp(string version)
    {
        foreach (var (command, flags) in new Release(version).Names["commands"]!.AsObject())
        {
            var help = (await Cli.Run(command, "--help")).EnsureSuccess().Stdout.Split("Examples:")[0];

            Assert.Contains($" {command} ", help.Split("Usage:")[1].TrimStart().Split('\n')[0]);
            Assert.All(Release.Strings(flags), flag => Assert.Matches($@"(?m)^  (\S+, )?{Regex.Escape(flag)}[ ,]", help));
        }
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task Variables_OfARelease_AreStillRead(string version)
    {
        foreach (var variable in Release.Strings(new Release(version).Names["variables"]))
        {
            var serve = new Cli("serve") { Folder = Service.Folder.Root };
            serve.Environment["EXTAUTHZ_LISTEN"] = "127.0.0.1:0";
            serve.Environment["EXTAUTHZ_ADMIN"] = "127.0.0.1:0";
            serve.Environment[variable] = "not=valid";

            var result = await serve.Run();

            // The Redis address is not echoed, since it may hold a password.
            Assert.Equal(2, result.ExitCode);
            Assert.Contains(variable == "EXTAUTHZ_REDIS" ? "Redis" : "not=valid", result.Stderr);
        }
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task HeadersAndMetadata_OfARelease_AreStillSent(string version)
    {
        var names = new Release(version).Names;

        var allowed = await Service.Check("GET /token", fixture.Issuer.Mint(new { scope = "read" }));
        var shadowed = await Service.Check("GET /token");

        Assert.Empty(Release.Strings(names["headers"]).Except(allowed.Backend.Headers.Select(header => header.Name)));
        Assert.Empty(Release.Strings(names["metadata"]).Except(allowed.Metadata.Keys).Except(shadowed.Metadata.Keys));
    }

    [Theory]
    [MemberData(nameof(Versions))]
    public async Task MetricsAndLabels_OfARelease_AreStillExported(string version)
    {
        await Service.Check("GET /token", fixture.Issuer.Mint());
        await Service.Check("GET /function");

        var lines = (await Service.ReadMetrics()).Text.Split('\n');

        foreach (var (metric, labels) in new Release(version).Names["metrics"]!.AsObject())
        {
            var series = lines.FirstOrDefault(line => line.Split('{', ' ')[0] == metric);
            Assert.True(series is not null, $"{metric} is not exported.");
            Assert.All(Release.Strings(labels), label => Assert.Matches($"[{{,]{label}=", series));
        }
    }

    /// <summary>Uses every feature that has a metric or a metadata key of its own.</summary>
    public sealed class Fixture : IssuerFixture
    {
        internal override ServiceOptions Options => new() { Arguments = ["--shadow", "--redis", $"127.0.0.1:{Ports.Closed}"] };

        internal override string Config => $$"""
            integrations:
              books: {url: "http://127.0.0.1:8081"}
            authorizers:
              users: {type: jwt, issuer: "{{Issuer.Url}}", audience: api}
              custom: {type: lambda, url: "{{Stub.Url}}"}
            defaults: {integration: books}
            routes:
              GET /token: {authorizer: users}
              GET /function: {authorizer: custom, throttle: {rate: 100, burst: 100} }
            """;
    }
}

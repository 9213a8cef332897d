namespace ExtAuthz.EndToEnd.Domains;

public sealed class DomainAndResponseTests
{
    private const string Example = "domains-and-responses.yaml";

    [Fact]
    public async Task Example_RoutesByHost_AndAnswersInItsOwnFormat()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var service = await Service.Start(ExampleConfig.Read(Example, ("\"https://login.example/\"", issuer.Url)));
        Task<Answer> Check(string host, string path) => service.Check(Request.Get(path) with { Host = host });

        Assert.Equal("/health", (await Check("api.example.com", "/beta/health")).Backend.Target);

        var redirect = await Check("api.example.com", "/books");
        Assert.Equal((302, "missing_identity"), redirect.Outcome);
        Assert.Equal("https://login.example/?next=%2Fbooks", redirect.Headers["location"]);

        var unknown = await Check("other.example", "/prod/health");
        Assert.Equal($$"""{"error":"Forbidden","id":"{{unknown.Headers["apigw-requestid"]}}"}""", unknown.Body);
    }

    [Fact]
    public async Task RoutesAndExplain_ShowTheDomains()
    {
        var config = Repository.Read($"examples/{Example}");
        var routes = await Cli.RunWith(config, "routes");
        var explained = await Cli.RunWith(config, "explain", "GET", "/v2/books", "-H", "host: a.shop.example");

        Assert.Matches(@"\*\.shop\.example +/v2/\.\.\. +prod\n$", routes.Stdout);
        Assert.Equal(1, explained.ExitCode);
        Assert.Contains("prod, by the base path v2 of *.shop.example", explained.Stdout);
        Assert.Contains("302 missing_identity", explained.Stdout);
    }
}

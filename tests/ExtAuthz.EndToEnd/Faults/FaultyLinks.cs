namespace ExtAuthz.EndToEnd.Faults;

/// <summary>One link to the same server for each fault, so that one service meets them all at once and the timeouts overlap.</summary>
internal sealed class FaultyLinks(string url) : IDisposable
{
    private readonly Dictionary<Fault, FaultyLink> _links =
        Enum.GetValues<Fault>().ToDictionary(fault => fault, _ => FaultyLink.ToHttp(url));

    public IEnumerable<Fault> Faults => _links.Keys;

    public bool AllWereHit => _links.Values.All(link => link.WasHit);

    public bool HugeBodyWasSwallowed => _links[Fault.HugeBody].HugeBodyWasSwallowed;

    public string UrlOf(Fault fault) => _links[fault].Url;

    /// <summary>The bystanders' config, and for each fault an authorizer behind its link and the route <c>GET /Fault</c>.</summary>
    public string Config(Bystanders bystanders, Func<string, string> authorizerAt) => $"""
        authorizers:
          {bystanders.Authorizer}
          {string.Join("\n  ", _links.Select(link => $"{link.Key}: {authorizerAt(link.Value.Url)}"))}
        routes:
          {Bystanders.Routes}
          {string.Join("\n  ", Faults.Select(fault => $"GET /{fault}: {{authorizer: {fault}}}"))}
        """;

    public void Break()
    {
        foreach (var (fault, link) in _links)
        {
            link.Break(fault);
        }
    }

    public void Mend() => _links.Values.ToList().ForEach(link => link.Mend());

    public async Task WaitUntilAllowed(Service service, string token)
    {
        foreach (var fault in Faults)
        {
            await Wait.Until(async () => (await service.Check($"GET /{fault}", token)).Allowed, $"recovery from {fault}");
        }
    }

    /// <summary>Breaks the links under load. A cached caller must pass and new ones get the denial, until the links are mended.</summary>
    public async Task AssertOnlyNewCallersFail(Service service, Bystanders bystanders, (int Status, string Reason) denial)
    {
        await WaitUntilAllowed(service, "regular-1");
        await using var others = await bystanders.Start(service);

        Break();
        await using (var load = new Load(service))
        {
            foreach (var fault in Faults)
            {
                var request = Request.Get($"/{fault}");
                load.Add(() => request.Bearer("regular-1"), (200, "allowed"));
                load.Add(() => request.Bearer("newcomer-1"), denial);
                load.Add(() => request.Bearer($"{Guid.NewGuid()}"), denial);
                load.Add(() => request.Bearer($"{Guid.NewGuid()}"), denial);
            }

            await load.WaitForAnswers(2);
            await load.Until(() => Task.FromResult(AllWereHit), "a call through each link");
        }

        Assert.False(HugeBodyWasSwallowed);
        Mend();
        await WaitUntilAllowed(service, "newcomer-1");
    }

    public void Dispose() => _links.Values.ToList().ForEach(link => link.Dispose());
}

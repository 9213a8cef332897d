namespace ExtAuthz.EndToEnd.Faults;

[Slow]
public sealed class CollectorFaultTests
{
    [Fact]
    public async Task Broken_ChangesNoAnswer_ThenGetsSpansAgain()
    {
        await using var issuer = await LocalIssuer.Start();
        await using var collector = await Collector.Start();
        using var link = FaultyLink.ToHttp(collector.Url);
        var bystanders = new Bystanders(issuer);
        await using var service = await Service.Start(
            $"""
            authorizers:
              {bystanders.Authorizer}
            routes:
              {Bystanders.Routes}
            """,
            new() { Environment = { ["OTEL_EXPORTER_OTLP_ENDPOINT"] = link.Url, ["OTEL_EXPORTER_OTLP_TIMEOUT"] = "2000" } });

        await using var load = await bystanders.Start(service);
        await collector.WaitForSpan("extauthz.check");
        foreach (var fault in Enum.GetValues<Fault>())
        {
            link.Break(fault);
            await load.Until(() => Task.FromResult(link.WasHit), $"an export to meet {fault}");
            await load.WaitForAnswers(20);

            link.Mend();
            await load.Until(
                async () =>
                {
                    await service.Check($"GET /after/{fault}");
                    return collector.Spans.Any(span => span["url.path"] == $"/after/{fault}");
                },
                $"a span after {fault}");
        }

        Assert.False(link.HugeBodyWasSwallowed);
    }
}

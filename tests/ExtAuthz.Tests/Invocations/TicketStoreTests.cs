using ExtAuthz.Core.Invocations;

namespace ExtAuthz.Tests.Invocations;

public sealed class TicketStoreTests : IDisposable
{
    private readonly TestApi _api = FunctionApi.Create("2.0");
    private readonly TicketStore _tickets;

    public TicketStoreTests() => _tickets = new TicketStore(_api.Clock);

    [Fact]
    public void Ticket_Redeemed_GivesItsOwnRequestOnce()
    {
        var first = _tickets.Issue(_api.Allow("GET /first"));
        var second = _tickets.Issue(_api.Allow("GET /second"));

        Assert.Equal("/second", _tickets.Redeem(second)!.Context.WirePath);
        Assert.Null(_tickets.Redeem(second));
        Assert.Null(_tickets.Redeem(first.ToUpperInvariant()));
        Assert.Null(_tickets.Redeem(""));
        Assert.Equal("/first", _tickets.Redeem(first)!.Context.WirePath);
    }

    [Theory]
    [InlineData(29.9, true)]
    [InlineData(30, false)]
    public void Ticket_After30Seconds_HasExpired(double seconds, bool isGood)
    {
        var ticket = _tickets.Issue(_api.Allow("GET /a"));

        _api.Advance(seconds);

        Assert.Equal(!isGood, _tickets.IsIdle);
        Assert.Equal(isGood, _tickets.Redeem(ticket) is not null);
    }

    [Fact]
    public void Store_FloodedWithTicketsThatNobodyRedeems_EvictsTheOldest()
    {
        var large = _api.Allow("GET /a", $"x-filler: {new string('a', 90_000)}");

        var tickets = Enumerable.Range(0, 1000).Select(_ => _tickets.Issue(large)).ToList();

        Assert.InRange(_tickets.Count, 300, TicketStore.MaxBytes / 90_000);
        Assert.Null(_tickets.Redeem(tickets[0]));
        Assert.NotNull(_tickets.Redeem(tickets[^1]));
    }

    [Fact]
    public void Invocation_OfACheckWithABody_DoesNotKeepTheBody()
    {
        var invocation = _api.Allow(TestApi.RequestOf("POST /a") with { Body = new byte[1_000_000] });

        Assert.True(invocation.Context.Request.Body.IsEmpty);
    }

    public void Dispose() => _api.Dispose();
}

using ExtAuthz.Checks;

namespace ExtAuthz.Tests.Checks;

public sealed class TraceContextTests
{
    private const string TraceParent = "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01";

    [Theory]
    [InlineData("a=1,b=2", 1, 7)]
    [InlineData("a=1234567,", 100, 509)]
    [InlineData("x", 513, 0)]
    [InlineData("a=caf\u00E9", 1, 0)]
    public void Parse_TraceState_KeepsWholeAsciiEntriesUpTo512Characters(string part, int repeats, int keptLength)
    {
        var traceState = string.Concat(Enumerable.Repeat(part, repeats));

        var parent = TraceContext.Parse(TraceParent, traceState);

        Assert.Equal("00f067aa0ba902b7", parent.SpanId.ToHexString());
        Assert.Equal(traceState[..keptLength], parent.TraceState ?? "");
    }

    [Theory]
    [InlineData('-')]
    [InlineData('\u00E9')]
    public void TraceParent_ForOutboundCalls_IsWellFormedOrAbsent(char separator)
    {
        var parent = TraceContext.Parse(TraceParent.Replace('-', separator), traceState: null);

        var outbound = new CheckCaller(TimeSpan.Zero, parent, CancellationToken.None).TraceParent;

        Assert.True(outbound == TraceParent || (outbound is null && separator != '-'), outbound);
    }
}

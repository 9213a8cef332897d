namespace ExtAuthz.EndToEnd.Faults;

internal enum Fault
{
    /// <summary>The port is closed, and so are the connections that were open.</summary>
    Refuse,

    /// <summary>Requests are read and never answered.</summary>
    Hang,

    /// <summary>An answer starts well, and goes on a byte at a time for ever.</summary>
    Drip,

    /// <summary>A request is read, and its connection is reset.</summary>
    Reset,

    /// <summary>An answer that would allow, if the connection did not close before its stated length.</summary>
    CutShort,

    /// <summary>Random bytes in place of the protocol.</summary>
    Garbage,

    /// <summary>A well-framed answer with random bytes in it.</summary>
    GarbageBody,

    /// <summary>An answer of <see cref="FaultyLink.HugeBytes"/>, as fast as it is read.</summary>
    HugeBody,
}

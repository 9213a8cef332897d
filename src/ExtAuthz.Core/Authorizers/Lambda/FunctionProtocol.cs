namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>One of API Gateway's five ways to ask a function: the event, and how the answer is read.</summary>
internal sealed class FunctionProtocol
{
    public static readonly FunctionProtocol Http2 = new("2.0", FunctionEvents.Http2)
    {
        MayBeSimple = true,
        TakesEmptySource = true,
        KeepsContextTypes = true,
        DropsClaimsKey = true,
    };

    public static readonly FunctionProtocol Http1 = new("1.0", FunctionEvents.Http1) { TakesEmptySource = true, DropsClaimsKey = true };
    public static readonly FunctionProtocol RestRequest = new("REQUEST", FunctionEvents.RestRequest) { MaxArnBytes = 1600 };
    public static readonly FunctionProtocol RestToken = new("TOKEN", FunctionEvents.RestToken) { MaxArnBytes = 1600 };
    public static readonly FunctionProtocol Connect =
        new("$connect", FunctionEvents.Connect) { MayBeCached = false, NeedsPrincipal = false };

    private FunctionProtocol(string name, Action<EventParts> writeEvent) => (Name, WriteEvent) = (name, writeEvent);

    public string Name { get; }

    public Action<EventParts> WriteEvent { get; }

    public bool MayBeSimple { get; private init; }

    public bool MayBeCached { get; private init; } = true;

    /// <summary>Whether an identity source that is present but empty still calls the function.</summary>
    public bool TakesEmptySource { get; private init; }

    public bool NeedsPrincipal { get; private init; } = true;

    /// <summary>Otherwise the context's values become strings, and a nested one fails the answer.</summary>
    public bool KeepsContextTypes { get; private init; }

    public bool DropsClaimsKey { get; private init; }

    public int? MaxArnBytes { get; private init; }
}

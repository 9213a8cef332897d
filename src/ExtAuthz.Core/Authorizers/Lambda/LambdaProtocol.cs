using ExtAuthz.Core.Functions;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>One of API Gateway's five ways to ask a function: the event, and how the answer is read.</summary>
internal sealed class LambdaProtocol
{
    public static readonly LambdaProtocol Http2 = new("2.0", LambdaEvents.Http2)
    {
        MayBeSimple = true,
        TakesEmptySource = true,
        KeepsContextTypes = true,
        DropsClaimsKey = true,
    };

    public static readonly LambdaProtocol Http1 = new("1.0", LambdaEvents.Http1) { TakesEmptySource = true, DropsClaimsKey = true };
    public static readonly LambdaProtocol RestRequest = new("REQUEST", LambdaEvents.RestRequest) { MaxArnBytes = 1600 };
    public static readonly LambdaProtocol RestToken = new("TOKEN", LambdaEvents.RestToken) { MaxArnBytes = 1600 };
    public static readonly LambdaProtocol Connect =
        new("$connect", LambdaEvents.Connect) { MayBeCached = false, NeedsPrincipal = false };

    private LambdaProtocol(string name, Action<EventWriter> writeEvent) => (Name, WriteEvent) = (name, writeEvent);

    public string Name { get; }

    public Action<EventWriter> WriteEvent { get; }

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

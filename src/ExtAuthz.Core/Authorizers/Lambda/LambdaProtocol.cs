using ExtAuthz.Core.Functions;

namespace ExtAuthz.Core.Authorizers.Lambda;

/// <summary>One of API Gateway's five kinds of Lambda authorizer: its event, and the rules for its answer.</summary>
internal sealed class LambdaProtocol
{
    public static readonly LambdaProtocol HttpV2 = new()
    {
        Name = "2.0",
        WriteEvent = LambdaEvents.WriteHttpV2,
        SupportsSimpleResponses = true,
        AcceptsEmptyIdentitySource = true,
        KeepsContextTypes = true,
        DropsClaimsFromContext = true,
    };

    public static readonly LambdaProtocol HttpV1 = new()
    {
        Name = "1.0",
        WriteEvent = LambdaEvents.WriteHttpV1,
        AcceptsEmptyIdentitySource = true,
        DropsClaimsFromContext = true,
    };

    public static readonly LambdaProtocol RestRequest = new()
    {
        Name = "REQUEST",
        WriteEvent = (builder, _) => LambdaEvents.WriteRestRequest(builder),
        MaxArnBytes = RestMaxArnBytes,
    };

    public static readonly LambdaProtocol RestToken = new()
    {
        Name = "TOKEN",
        WriteEvent = LambdaEvents.WriteRestToken,
        MaxArnBytes = RestMaxArnBytes,
    };

    public static readonly LambdaProtocol Connect = new()
    {
        Name = "$connect",
        WriteEvent = (builder, _) => LambdaEvents.WriteConnect(builder),
        SupportsCaching = false,
        RequiresPrincipalId = false,
    };

    private const int RestMaxArnBytes = 1600;

    public required string Name { get; init; }

    /// <summary>Also takes the values of the identity sources.</summary>
    public required Action<EventBuilder, string[]> WriteEvent { get; init; }

    public bool SupportsSimpleResponses { get; private init; }

    public bool SupportsCaching { get; private init; } = true;

    /// <summary>True if an identity source that is present but empty still calls the function.</summary>
    public bool AcceptsEmptyIdentitySource { get; private init; }

    public bool RequiresPrincipalId { get; private init; } = true;

    /// <summary>If false, the context's values become strings, and a nested value fails the answer.</summary>
    public bool KeepsContextTypes { get; private init; }

    /// <summary>True if the context key <c>claims</c> is reserved.</summary>
    public bool DropsClaimsFromContext { get; private init; }

    public int? MaxArnBytes { get; private init; }
}

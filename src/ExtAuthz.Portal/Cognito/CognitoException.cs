using ExtAuthz.Portal.Problems;

namespace ExtAuthz.Portal.Cognito;

internal enum CognitoFailure
{
    Throttled,
    NotPermitted,
    NotFound,
    Rejected,

    /// <summary>No connection was made, so the call had no effect.</summary>
    Unreachable,

    /// <summary>A 5xx, a broken connection or an unreadable answer. The call may have had its effect.</summary>
    Broken,

    /// <summary>The call may have had its effect.</summary>
    TimedOut,
}

/// <summary>A call to Cognito failed.</summary>
internal sealed class CognitoException(CognitoFailure failure, string message) : ProblemException(Describe(failure, message))
{
    public CognitoFailure Failure { get; } = failure;

    /// <summary>True if the call, or an earlier try of it, may have changed the pool.</summary>
    public bool MayHaveChangedPool { get; private init; }

    public bool WasUnanswered => Failure is CognitoFailure.Broken or CognitoFailure.TimedOut;

    public CognitoException Unconfirmed() =>
        new(Failure, $"{Message} The change may still have been made, so check before you try again.") { MayHaveChangedPool = true };

    private static Problem Describe(CognitoFailure failure, string message) => failure switch
    {
        CognitoFailure.Throttled => new Problem(503, "Cognito is busy", message),
        CognitoFailure.NotPermitted => new Problem(502, "The portal has no access to Cognito", message),
        CognitoFailure.NotFound or CognitoFailure.Rejected => new Problem(502, "Cognito rejected the request", message),
        CognitoFailure.Unreachable or CognitoFailure.Broken or CognitoFailure.TimedOut =>
            new Problem(503, "Cognito is unavailable", message),
    };
}
